import { join } from 'node:path';
import { expect, it } from 'vitest';
import { bundleAsOneScript } from '../../scripts/package/single-bundle.js';
import { buildSingleFile } from '../../scripts/package/single-file.js';
import { scratchFolder } from '../support/cleanup.js';
import { expectTunnel, mainJob } from '../support/packages.js';
import { freshEnvironment, startProcess } from '../support/program.js';
import { startServer } from '../support/server.js';
import { KEY, runInTerminal } from '../support/terminal.js';

it("an operator's edition asks only for the key, and yields to a flag, a variable and an invite", async () => {
  const [{ server, game, key }, other, folder] = [await mainJob(), await startServer(), scratchFolder()];
  const file = join(folder, 'edition');
  await buildSingleFile('linux-x64', file, { folder, script: await bundleAsOneScript(folder), server: server.url });

  const terminal = runInTerminal([file, '--port', String(game.port)], {});
  await terminal.shows('Key');
  terminal.type(key + KEY.enter);
  await terminal.shows('Online');

  const portWith = async (args: string[], env = {}) => {
    const command = [file, ...args, '--port', String(game.port), '--json'];
    return (await expectTunnel(startProcess(command, { env: freshEnvironment(env) }))).port;
  };
  const [a, b, c] = await Promise.all(['a', 'b', 'c'].map((userId) => other.issueKey({ userId })));
  expect(server.gamePorts).toContain(await portWith([(await server.issueKey({ userId: 'a' })).key]));
  expect(other.gamePorts).toContain(await portWith([a.key, '--server', other.url]));
  expect(other.gamePorts).toContain(await portWith([b.key], { FIRE_FRP_SERVER: other.url }));
  expect(other.gamePorts).toContain(await portWith([c.invite]));
});
