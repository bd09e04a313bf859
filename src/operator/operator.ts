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
import { addKeyRoutes } from './key-routes.js';
import { forgetOld } from './retention.js';
import { OPERATOR_SCHEMA } from './schema.js';
import type { OperatorSettings } from './settings.js';
import { addStatusRoute } from './status.js';
import { addTokenRoutes } from './token-routes.js';
import { Tokens } from './tokens.js';

const RETENTION_PAUSE_MS = 2000;

/** All that a community needs beyond the base contract. */
export function operatorExtension(settings: OperatorSettings): Extension {
  return { schema: OPERATOR_SCHEMA, attach: (core, app) => attach(core, app, settings) };
}

function attach(core: Core, app: App, settings: OperatorSettings): ReturnType<Extension['attach']> {
  const { database, audit } = core;
  const { dataFolder } = core.settings;
  const tokens = new Tokens(database, audit);
  if (tokens.list().length === 0) writeAdminToken(database, tokens, dataFolder);
  writeFileSync(join(dataFolder, SERVER_URL_FILE), `${core.localUrl}\n`);

  const route = adminRoutes(app, tokens);
  addKeyRoutes(route, core);
  addAuditRoutes(route, core, tokens);
  addTokenRoutes(route, tokens);
  addCodeRoutes(route, core);
  addBanRoutes(route, core);
  addStatusRoute(route, core);
  addBackupRoute(route, core);
  addRenewRoute(app, core);
  core.repeat(RETENTION_PAUSE_MS, () => forgetOld(database, settings));

  return {
    policy: {},
    async stop(): Promise<void> {
      rmSync(join(dataFolder, SERVER_URL_FILE), { force: true });
    },
  };
}
