import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ADMIN_TOKEN_FILE } from '../../contract/operator-files.js';
import { recoverAdminToken } from '../../operator/admin-token.js';
import { DATABASE_FILE } from '../../server/data-folder.js';
import { messageOf, StartError } from '../../server/start-error.js';
import { adminText } from '../../text/admin.js';
import { CommandError, EXIT } from '../exit-codes.js';
import { startProblem } from '../server/start-problem.js';
import type { AdminRun } from './admin-command.js';
import { dataFolderOf } from './connection.js';

export async function recover({ flags, context }: AdminRun): Promise<object> {
  const folder = dataFolderOf(flags, context);
  if (!existsSync(join(folder, DATABASE_FILE))) {
    throw new CommandError(EXIT.badInput, adminText[context.lang].noDatabase(folder));
  }
  const { id, name, role } = await recoverAdminToken(folder).catch((error) => {
    const known = error instanceof StartError ? error : new StartError('folder-unusable', folder, messageOf(error));
    throw startProblem(known, context);
  });
  return { id, name, role, file: join(folder, ADMIN_TOKEN_FILE) };
}
