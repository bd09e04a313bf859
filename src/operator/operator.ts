import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SERVER_URL_FILE } from '../contract/operator-files.js';
import type { Core, Extension } from '../server/core.js';
import type { App } from '../server/envelope.js';
import { adminRoutes } from './admin-route.js';
import { writeAdminToken } from './admin-token.js';
import { addAuditRoutes } from './audit-routes.js';
import { addBackupRoute } from './backup.js';
import { addBanRoutes } from './bans.js';
import { addCodeRoutes, addRenewRoute } from './codes.js';
import { addGrantRoutes } from './grants/grant-routes.js';
import { addUserRoutes } from './grants/user-routes.js';
import { addInvitePage } from './invite-page/route.js';
import { addKeyRoutes } from './key-routes.js';
import { addNodeRoutes } from './nodes/node-routes.js';
import { makeParts } from './parts.js';
import { operatorPolicy } from './policy.js';
import { forgetOld } from './retention.js';
import { OPERATOR_SCHEMA } from './schema.js';
import type { OperatorSettings } from './settings.js';
import { addStatusRoute } from './status.js';
import { addTokenRoutes } from './token-routes.js';

const RETENTION_PAUSE_MS = 2000;

/** All that a community needs beyond the base contract. */
export function operatorExtension(settings: OperatorSettings): Extension {
  return { schema: OPERATOR_SCHEMA, attach: (core, app) => attach(core, app, settings) };
}

function attach(core: Core, app: App, settings: OperatorSettings): ReturnType<Extension['attach']> {
  const { database } = core;
  const { dataFolder } = core.settings;
  const parts = makeParts(core);
  const { tokens, watch } = parts;
  if (tokens.list().length === 0) writeAdminToken(database, tokens, dataFolder);
  writeFileSync(join(dataFolder, SERVER_URL_FILE), `${core.localUrl}\n`);

  const route = adminRoutes(app, tokens);
  addKeyRoutes(route, parts);
  addAuditRoutes(route, core, tokens);
  addTokenRoutes(route, tokens);
  addCodeRoutes(route, core);
  addBanRoutes(route, core);
  addStatusRoute(route, parts);
  addNodeRoutes(route, parts);
  addUserRoutes(route, parts);
  addGrantRoutes(route, parts);
  addBackupRoute(route, core);
  addRenewRoute(app, core);
  addInvitePage(app, core);
  watch.start();
  core.repeat(RETENTION_PAUSE_MS, () => forgetOld(database, settings));

  return {
    policy: operatorPolicy(parts, settings),
    async stop(): Promise<void> {
      await watch.stop();
      rmSync(join(dataFolder, SERVER_URL_FILE), { force: true });
    },
  };
}
