import { fileURLToPath } from 'node:url';
import { describe, expect } from 'vitest';
import { canMakeNetworks, inOwnNetwork } from '../support/network.js';
import { startProcess } from '../support/program.js';
import { scenario } from '../support/scenario.js';

async function outage(transport, seconds) {
  const program = fileURLToPath(new URL('../support/real-outage.ts', import.meta.url));
  const running = startProcess(inOwnNetwork(program, transport, String(seconds)));
  return JSON.parse((await running.printed(/^\{"playerStayed.*\}$/m))[0]);
}

// How TCP wakes is the kernel's doing, so these need Linux and the right to make network namespaces.
const applies = canMakeNetworks();

describe.each(['tcp', 'quic'])('no network, over %s', (transport) => {
  scenario(
    'for 8 s: a player who was connected stays connected',
    async () => {
      expect(await outage(transport, 8)).toMatchObject({
        playerStayed: true,
        states: ['validating', 'connecting', 'online', 'unstable', 'online'],
      });
    },
    applies,
  );

  scenario(
    'for 17 s: the tunnel comes back',
    async () => {
      expect((await outage(transport, 17)).states.at(-1)).toBe('online');
    },
    applies,
  );
});
