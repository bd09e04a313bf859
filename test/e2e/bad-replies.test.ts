import { createServer } from 'node:net';
import { describe, expect } from 'vitest';
import { startBaseServer } from '../support/base-server.js';
import { onCleanup } from '../support/cleanup.js';
import { startClient } from '../support/client.js';
import { serveHttp } from '../support/http-server.js';
import { listen, reservePorts } from '../support/ports.js';
import { scenario } from '../support/scenario.js';

const KEY = 'ff-5b1e77c0a9d34f02b6c8e1d04a7f9c33';
const GOOD = {
  frps_addr: '127.0.0.1',
  frps_port: 1,
  remote_port: 2,
  token: 't',
  proxy_name: 'p',
  expires_at: '2999-01-01T00:00:00Z',
};

const json = (status, body) => (_, response) => response.writeHead(status).end(JSON.stringify(body));
const data = (changes) => json(200, { ok: true, data: { ...GOOD, ...changes } });
const ask = (url, ...more) => startClient(['--server', url, '--key', KEY, '--port', 25565, ...more]);

describe('a reply that makes no sense', () => {
  const replies = {
    HTML: (_, response) => response.end('<!doctype html><title>Log in to the campus network</title>'),
    'an HTML 404': (_, response) => response.writeHead(404).end('<h1>Not found</h1>'),
    empty: (_, response) => response.end(),
    'cut short': (_, response) =>
      response.writeHead(200, { 'content-length': 500 }).write('{"ok":tr', () => response.socket.end()),
    endless: (_, response) => {
      const pour = () => response.write(' '.repeat(8192), (error) => error || pour());
      pour();
    },
    'without a field': data({ token: undefined }),
    'with an absurd port': data({ remote_port: 700_000 }),
    'with a line break in the name': data({ proxy_name: 'a\n[[proxies]]' }),
    'with an absurd time': data({ expires_at: 'tomorrow' }),
    'with a template for an address': data({ frps_addr: '{{ .Envs.HOME }}"\n' }),
  };
  for (const [kind, reply] of Object.entries(replies)) {
    scenario(`exits 4 when it is ${kind}`, async () => {
      const client = ask(await serveHttp(reply));
      expect(await client.outcome()).toEqual({ exit: 4, code: 'BAD_REPLY' });
      expect(client.stderr).toMatch(/does not answer like a FireFrp server.*\nCheck the server's address/);
    });
  }

  scenario('exits 4 when it is not HTTP', async () => {
    const server = createServer((socket) =>
      socket
        .on('error', () => {})
        .resume()
        .end('SSH-2.0-OpenSSH_9.2\r\n'),
    );
    onCleanup(() => server.close());
    expect(await ask(`127.0.0.1:${await listen(server)}`).outcome()).toEqual({ exit: 4, code: 'BAD_REPLY' });
  });

  scenario('exits 4 when it is silent', async () => {
    const client = ask(await serveHttp(() => {}), '--connect-timeout', 1);
    expect(await client.outcome()).toEqual({ exit: 4, code: 'SERVER_UNREACHABLE' });
  });

  scenario('exits 4 at a redirect, and the key does not follow it', async () => {
    const followed = [];
    const location = await serveHttp((_, response, body) => response.end(followed.push(body) && ''));
    const client = ask(await serveHttp((_, response) => response.writeHead(307, { location }).end()));
    expect(await client.outcome()).toEqual({ exit: 4, code: 'BAD_REPLY' });
    expect(client.stderr).toContain(location);
    expect(followed).toEqual([]);
  });
});

describe('a refusal', () => {
  scenario("with an unknown code shows the server's words, without control characters or the key", async () => {
    const error = { code: 'GROUP_LEFT', message: `\x1b[2J\x1b]0;x\x07你已退群\r\n\u202e(${KEY})\x9b` };
    const client = ask(await serveHttp(json(403, { ok: false, error })));
    expect(await client.outcome()).toEqual({ exit: 3, code: 'GROUP_LEFT' });
    expect(client.snapshots.at(-1).problem.message).toBe('The server refused: 你已退群 (***)');
  });

  scenario('with 429 or 5xx is retried, no sooner than Retry-After', async () => {
    const times = [];
    const url = await serveHttp((request, response) => {
      const attempt = times.push(performance.now());
      if (attempt === 1) return response.writeHead(429, { 'retry-after': 4 }).end();
      if (attempt === 2) return response.writeHead(502, { 'retry-after': 1 }).end('<h1>Bad gateway</h1>');
      return json(410, { ok: false, error: { code: 'KEY_EXPIRED' } })(request, response);
    });
    const client = ask(url);
    expect(await client.outcome()).toEqual({ exit: 3, code: 'KEY_EXPIRED' });
    expect(client.snapshots.map(({ problem }) => problem?.code)).toEqual([
      undefined,
      'RATE_LIMITED',
      'SERVER_ERROR',
      'KEY_EXPIRED',
    ]);
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(4000);
  });
});

describe('a server that is out of reach', () => {
  scenario('gets exit 4 after --connect-timeout, with its name', async () => {
    const [port] = await reservePorts(1);
    const client = ask(`127.0.0.1:${port}`, '--connect-timeout', 2);
    expect(await client.outcome()).toEqual({ exit: 4, code: 'SERVER_UNREACHABLE' });
    expect(client.stderr).toContain(`127.0.0.1:${port} does not answer`);
  });

  scenario('is waited for', async () => {
    const [server, [port]] = [await startBaseServer(), await reservePorts(1)];
    const client = startClient([`127.0.0.1:${port}/#${server.key}`, '--connect-timeout', 0]);
    await client.next(({ state, problem }) => state === 'validating' && problem?.code === 'SERVER_UNREACHABLE');
    await serveHttp(
      async (request, response, body) =>
        response.end(await (await fetch(server.url + request.url, { method: 'POST', body })).text()),
      port,
    );
    expect(await client.next('online')).toMatchObject({ localPort: 25565, problem: null });
  });

  scenario("gets exit 4 when only frps's port is shut", async () => {
    const [port] = await reservePorts(1);
    const client = ask(await serveHttp(data({ frps_port: port })), '--connect-timeout', 5);
    expect(await client.outcome()).toEqual({ exit: 4, code: 'RELAY_UNREACHABLE' });
    expect(client.stderr).toContain(`127.0.0.1:${port}`);
  });
});
