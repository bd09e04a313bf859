import { type AddressInfo, createServer, type Server } from 'node:net';
import { onCleanup } from './cleanup.js';

const FIRST = 12_000;
const BLOCK = 32;
const BLOCKS = 600;

export function listen(server: Server, port = 0, host = '127.0.0.1'): Promise<number> {
  return new Promise((resolve, reject) => {
    server.once('error', reject).listen(port, host, () => resolve((server.address() as AddressInfo).port));
  });
}

/**
 * Consecutive ports that no other test and no outgoing connection will take: they lie below the system's ephemeral
 * range, and listening on the first port of a block claims all of it, across processes.
 */
export async function reservePorts(count: number): Promise<number[]> {
  if (count >= BLOCK) throw new Error(`At most ${BLOCK - 1} ports can be reserved at once.`);
  for (;;) {
    const first = FIRST + Math.floor(Math.random() * BLOCKS) * BLOCK;
    const claim = createServer();
    if (!(await listen(claim, first).catch(() => false))) continue;
    onCleanup(() => claim.close());
    const ports = Array.from({ length: count }, (_, index) => first + 1 + index);
    if ((await Promise.all(ports.map(isFree))).every(Boolean)) return ports;
  }
}

async function isFree(port: number): Promise<boolean> {
  const server = createServer();
  if (!(await listen(server, port).catch(() => false))) return false;
  await new Promise((resolve) => server.close(resolve));
  return true;
}
