import { adminHelp } from '../../text/admin-help.js';
import { addAdminCommand, addConnectionFlags } from '../admin/admin-command.js';
import { keyCommands } from '../admin/key-commands.js';
import { nodeCommands } from '../admin/node-commands.js';
import { serverCommands } from '../admin/server-commands.js';
import { valueReaders } from '../admin/typed-values.js';
import { userCommands } from '../admin/user-commands.js';
import type { Register } from '../context.js';

export const register: Register = (program, context) => {
  const admin = addConnectionFlags(program.command('admin').description(adminHelp[context.lang].summary), context);
  const read = valueReaders(context.lang);
  for (const commands of [keyCommands, serverCommands, nodeCommands, userCommands]) {
    for (const command of commands(read)) addAdminCommand(admin, command, context);
  }
};
