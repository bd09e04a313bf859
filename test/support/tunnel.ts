import { type Client, startClient } from './client.js';
import { startGame } from './game.js';
import { type Link, startLink } from './link.js';
import { startServer } from './server.js';

export type TestTunnel = Awaited<ReturnType<typeof openTestTunnel>>;

interface Options {
  flags?: (string | number)[];
  /** The body that the key is issued with. */
  key?: object;
  prepare?: (link: Link) => unknown;
}

/** Our server, a game, and our client behind a link that can be made to fail. It resolves once the client is online. */
export async function openTestTunnel({ flags = [], key = {}, prepare }: Options = {}) {
  const [server, game] = [await startServer(), await startGame()];
  const link = await startLink(server);
  prepare?.(link);
  const record = await server.issueKey({ gameType: 'minecraft', ...key });
  const start = (env: Record<string, string> = {}, accessKey: string = record.key): Client =>
    startClient(['--server', link.url, '--key', accessKey, '--port', game.port, ...flags], { env });
  const client = start();
  const online = await client.next('online');
  return { server, game, link, record, client, online, port: record.remotePort as number, start };
}
