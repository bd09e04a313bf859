import { startClient } from './client.js';
import { startGame } from './game.js';
import { startLink } from './link.js';
import { startServer } from './server.js';

/** Our server, a game, and our client behind a link that can be made to fail. It resolves once the client is online. */
export async function openTestTunnel({ flags = [], key = {}, prepare = (_link) => {} } = {}) {
  const [server, game] = [await startServer(), await startGame()];
  const link = await startLink(server);
  prepare(link);
  const record = await server.issueKey({ gameType: 'minecraft', ...key });
  const start = (env = {}) =>
    startClient(['--server', link.url, '--key', record.key, '--port', game.port, ...flags], { env });
  const client = start();
  const online = await client.next('online');
  return { server, game, link, record, client, online, port: record.remotePort, start };
}
