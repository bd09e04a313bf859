import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { startBaseServer } from '../support/base-server.js';
import { scratchFolder } from '../support/cleanup.js';
import { eventually } from '../support/eventually.js';
import { startGame } from '../support/game.js';
import { serveHttp } from '../support/http-server.js';
import { scenario } from '../support/scenario.js';
import { bracketed, KEY, startInTerminal } from '../support/terminal.js';

const ACCESS_KEY = 'ff-9d41c07be2a85f36d1b4907ce53a28f6';
const MESSAGE = `你的房间 ff-12-tr 开好了\r\n密钥：${ACCESS_KEY}\r\n端口 10012\r\n8080\r\n`;

/** Takes any key, keeps the keys that it was sent, and answers once `gate` lets it. */
async function startKeyDesk(name = 'Desk') {
  const desk = { url: '', keys: [] as string[], gate: Promise.resolve() as Promise<unknown> };
  const expires_at = new Date(Date.now() + 3_600_000).toISOString();
  const grant = {
    frps_addr: '127.0.0.1',
    frps_port: 1,
    remote_port: 1,
    token: 't',
    proxy_name: 'ff-12-tr',
    expires_at,
  };
  desk.url = await serveHttp(async (_, response, body) => {
    if (body) desk.keys.push(JSON.parse(body).key);
    await desk.gate;
    response.end(JSON.stringify({ ok: true, data: body ? grant : { name } }));
  });
  return desk;
}

describe('in a real terminal', () => {
  scenario('each kind of paste gives one whole key, one submit, and nothing in the next field', async () => {
    const desk = await startKeyDesk();
    const terminal = startInTerminal(['--server', desk.url]);
    const split = async (first: string, shown: RegExp, rest: string) => {
      terminal.type(first);
      await terminal.shows(shown);
      terminal.type(rest);
    };
    const pastes = [
      () => terminal.type(`${ACCESS_KEY}\r`),
      () => terminal.type(`${ACCESS_KEY}\r\n`),
      () => terminal.type(MESSAGE),
      () => split(bracketed(MESSAGE), /Found the key/, KEY.enter),
      () => split(ACCESS_KEY.slice(0, 15), /\*{15}/, `${ACCESS_KEY.slice(15)}\r`),
    ];
    for (const [count, paste] of pastes.entries()) {
      await terminal.shows('Enter continue');
      await paste();
      await terminal.shows(/Port +. 7777\n[\s\S]*usual port/);
      expect(desk.keys).toEqual(Array(count + 1).fill(ACCESS_KEY));
      terminal.type(KEY.escape);
    }
    expect(terminal.output).not.toMatch(new RegExp(`${ACCESS_KEY}|Connecting|Checking the key`));
  });

  scenario('what is typed while the key is checked is kept, Enter included', async () => {
    const desk = await startKeyDesk();
    let open;
    desk.gate = new Promise((resolve) => (open = resolve));
    const { port } = await startGame();
    const terminal = startInTerminal(['--server', desk.url]);
    await terminal.shows('Paste your key');
    terminal.type(`${ACCESS_KEY}\r`);
    await terminal.shows('checking');
    terminal.type(`${port}\r`);
    await terminal.shows(new RegExp(`checking[^]*Port +. ${port}`));
    open();
    await terminal.shows(`listening on 127.0.0.1:${port}`);
  });

  scenario('a key goes only to the server chosen from a list, or to the one that its invite names', async () => {
    const [east, west, invited] = await Promise.all(['华东一区', 'West', 'Other'].map(startKeyDesk));
    const list = join(scratchFolder(), 'servers.json');
    writeFileSync(list, JSON.stringify([{ apiUrl: east.url }, { apiUrl: west.url }]));
    const terminal = startInTerminal(['--server-list', list, '--key', ACCESS_KEY]);
    await terminal.shows(/华东一区 .* \d+ ms[\s\S]*West .* \d+ ms/);
    terminal.type(`${KEY.down}\r`);
    await terminal.shows('Terraria');
    expect([east.keys, west.keys]).toEqual([[], [ACCESS_KEY]]);

    const edition = startInTerminal(['--server', east.url]);
    await edition.shows('Paste your key');
    edition.type(`${invited.url}/#${ACCESS_KEY}\r`);
    await edition.shows('Terraria');
    expect([east.keys, invited.keys]).toEqual([[], [ACCESS_KEY]]);
  });

  for (const [name, options] of [
    ['English without colour', { env: { NO_COLOR: '1' } }],
    ['Chinese with wide ambiguous characters', { env: { LANG: 'zh_CN.UTF-8' }, wideAmbiguous: true }],
  ] as const) {
    scenario(`${name}: the address stays whole and frames do not pile up, at any size`, async () => {
      const [server, game] = await Promise.all([startBaseServer({ proxyName: 'ff-1-tr' }), startGame()]);
      const args = [`${server.url}/#${server.key}`, '--port', game.port];
      const terminal = startInTerminal(args, { ...options, columns: 40, rows: 12 });
      const address = `127.0.0.1:${server.remotePort}`;
      await terminal.shows(address);
      for (const [columns, rows] of [
        [40, 12],
        [120, 30],
        [41, 13],
        [24, 7],
      ]) {
        const written = terminal.output.length;
        terminal.resize(columns, rows);
        await eventually(() => (columns === 40 ? true : terminal.output.includes('\x1b[2J', written)));
        const text = await terminal.shows((shown) => shown.includes(address) && /q (quit|退出)/.test(shown));
        expect([text.split(address).length, text.split('FireFrp').length]).toEqual([2, 2]);
        expect(terminal.lines()).toHaveLength(rows);
      }
      // biome-ignore lint/suspicious/noControlCharactersInRegex: colours are escapes.
      expect(/\x1b\[[\d;]*m/.test(terminal.output)).toBe(!('NO_COLOR' in options.env));
    });
  }
});
