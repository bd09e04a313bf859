import { createServer, type Socket } from 'node:net';
import { onCleanup } from './cleanup.js';
import { listen } from './ports.js';

function sized(bytes: Buffer) {
  const length = [];
  for (let left = bytes.length; length.length === 0 || left > 0; left >>= 7)
    length.push((left & 127) | (left > 127 ? 128 : 0));
  return Buffer.concat([Buffer.from(length), bytes]);
}

export function statusPacket(status: unknown) {
  return sized(Buffer.concat([Buffer.of(0), sized(Buffer.from(JSON.stringify(status)))]));
}

/** Answers a server list ping as `answer` says, and keeps each request. */
export async function startMinecraft(answer: (socket: Socket) => unknown) {
  const requests: Buffer[] = [];
  const server = createServer((socket) => {
    socket
      .on('error', () => {})
      .once('data', (request) => {
        requests.push(request);
        answer(socket);
      });
  });
  onCleanup(() => server.close());
  return { port: await listen(server), requests };
}
