import { ownProgram } from '../../service/own-program.js';
import { unescapeWord } from '../../service/supervised.js';
import { supervise } from '../../service/supervisor.js';
import type { Context } from '../context.js';
import { homeOf } from './home-access.js';

/** What launchd and Task Scheduler start. */
export function runService(
  id: string,
  args: readonly string[],
  variables: readonly string[],
  context: Context,
): Promise<void> {
  const given = variables.map((variable) => unescapeWord(variable).split(/=(.*)/s, 2));
  const env = { ...context.env, ...Object.fromEntries(given) };
  const command = [...ownProgram(process.argv[1] ?? '', env.PATH), ...args.map(unescapeWord)];
  return supervise({ id, home: homeOf({ ...context, env }), command, env, signal: context.signal });
}
