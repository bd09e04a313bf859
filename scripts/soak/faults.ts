import { setTimeout as delay } from 'node:timers/promises';
import { eventually } from '../../test/support/eventually.js';
import { childrenOf } from '../../test/support/processes.js';
import type { Lane } from './lane.js';

type Cause = (lane: Lane, random: () => number) => unknown;

const FAULTS: readonly [name: string, weight: number, cause: Cause][] = [
  ['connection reset', 18, ({ link }) => link.reset()],
  ['frpc killed', 18, async ({ client }) => signal([await client.frpcPid()], 'SIGKILL')],
  ['client killed', 10, (lane) => restartClient(lane, 'SIGKILL')],
  ['client restarted', 6, (lane) => restartClient(lane, 'SIGTERM')],
  ['silent stall', 8, ({ link }) => link.stall()],
  ['outage', 8, ({ link }, random) => during(500 + random() * 5000, (down) => Object.assign(link, { down }))],
  [
    'UDP blocked',
    5,
    ({ link }, random) => during(500 + random() * 9000, (udpBlocked) => Object.assign(link, { udpBlocked })),
  ],
  ['sleep', 6, sleep],
  ['outside address changed', 6, ({ link }) => link.changeOutsideAddress()],
  ['second copy', 5, secondCopy],
  ['key revoked', 5, revoke],
  ['key expired', 3, expire],
  ['frps killed', 1, ({ world }) => world.disturbServer(({ running }) => killFrps(running.child.pid))],
  ['server killed', 1, ({ world }) => world.disturbServer((server) => server.restart('SIGKILL'))],
];

export function drawFault(draw: number): [name: string, cause: Cause] {
  const tickets = FAULTS.flatMap(([name, weight, cause]) => Array<[string, Cause]>(weight).fill([name, cause]));
  return tickets[Math.floor(draw * tickets.length)] as [string, Cause];
}

function signal(pids: readonly (number | undefined)[], name: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      if (pid) process.kill(pid, name);
    } catch {
      // Another fault has ended it already.
    }
  }
}

async function during(ms: number, set: (faulty: boolean) => unknown): Promise<void> {
  set(true);
  await delay(ms);
  set(false);
}

async function restartClient(lane: Lane, how: NodeJS.Signals): Promise<void> {
  await lane.client.stop(how);
  lane.client = lane.startClient();
}

async function sleep({ client, link }: Lane, random: () => number): Promise<void> {
  const sleepers = [client.child.pid, await client.frpcPid()];
  if (random() < 0.5) link.stall();
  await during(1000 + random() * 5000, (asleep) => signal(sleepers, asleep ? 'SIGSTOP' : 'SIGCONT'));
}

async function secondCopy(lane: Lane): Promise<void> {
  const { code } = await lane.startClient().outcome();
  if (code !== 'ALREADY_RUNNING') throw new Error(`The second copy ended with ${code}.`);
}

function revoke(lane: Lane): Promise<void> {
  return lane.expectEnd('KEY_REVOKED', () => lane.world.ask((server) => server.revoke(lane.key.id)).then(Date.now));
}

async function expire(lane: Lane): Promise<void> {
  await lane.client.stop();
  await lane.world.ask((server) => server.revoke(lane.key.id));
  await lane.useNewKey(6);
  await lane.client.next(({ state }) => state === 'online' || state === 'failed');
  await lane.expectEnd('KEY_EXPIRED', async () => Date.parse(lane.key.expiresAt));
}

async function killFrps(server: number | undefined): Promise<void> {
  const frps = await eventually(() => childrenOf(server, 'frps')[0]);
  signal([frps], 'SIGKILL');
  await eventually(() => childrenOf(server, 'frps').some((pid) => pid !== frps));
}
