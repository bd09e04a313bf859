// Run by screenshot.ts in a network of its own: a real server, a stand-in Minecraft world and two friends.
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { onCleanup, scratchFolder, withCleanup } from '../../test/support/cleanup.js';
import { openLanWorld } from '../../test/support/lan-world.js';
import { configure, SERVER_ADDRESS } from '../../test/support/network.js';
import { startProgram } from '../../test/support/program.js';
import { KEY, startInTerminal } from '../../test/support/terminal.js';
import { rowsOf, toSvg } from './svg.js';

const COLUMNS = 72;
const PICTURES = [
  { lang: 'en', file: 'screen.svg', world: 'Alex - New World', port: 51234, joined: /2 connected/ },
  { lang: 'zh', file: 'screen.zh.svg', world: 'Alex - 新的世界', port: 52345, joined: /2 人已连接/ },
];

configure('ip link add ffa type veth peer name ffb');
configure(`ip address add ${SERVER_ADDRESS}/24 dev ffa`);
for (const end of ['ffa', 'ffb']) configure(`ip link set ${end} up`);

for (const { lang, file, world, port, joined } of PICTURES) {
  await withCleanup(async () => {
    const data = scratchFolder();
    await startProgram(['server', '--data', data, '--public-addr', 'play.example.com']).printed(/admin keys issue/);
    const reply = await fetch('http://127.0.0.1:9000/api/v1/admin/keys', {
      method: 'POST',
      headers: {
        authorization: `Bearer ${readFileSync(join(data, 'admin-token'), 'utf8').trim()}`,
        'content-type': 'application/json',
      },
      body: JSON.stringify({ userId: 'host', gameType: 'minecraft' }),
    });
    const { invite, remotePort } = ((await reply.json()) as { data: { invite: string; remotePort: number } }).data;
    await openLanWorld(world, port, SERVER_ADDRESS);

    const terminal = startInTerminal(['--lang', lang], { columns: COLUMNS, rows: 17 });
    await terminal.shows('Ctrl+C');
    terminal.type(invite + KEY.enter);
    await terminal.shows(new RegExp(`${world}[^]*Ctrl\\+C`));
    const asking = rowsOf(terminal.screen);
    terminal.type(KEY.enter);
    await terminal.shows(`play.example.com:${remotePort}`);
    for (const friend of [connect(remotePort), connect(remotePort)]) onCleanup(() => friend.destroy());
    await terminal.shows((text) => joined.test(text) && /\d ms/.test(text));
    writeFileSync(new URL(`../../docs/${file}`, import.meta.url), toSvg([asking, rowsOf(terminal.screen)], COLUMNS));
    console.log(`docs/${file}`);
  });
}
