import { it } from 'vitest';
import { withCleanup } from './cleanup.js';

const LIMIT_MS = 120_000;

/**
 * A test that mostly waits, and so runs beside the others in its file. It cleans up even when it hangs.
 * Wait with `eventually`: the shared `expect.poll` loses track of tests that run at once.
 */
export function scenario(name: string, run: () => Promise<void>, applies = true) {
  it.runIf(applies).concurrent(name, { timeout: LIMIT_MS + 30_000 }, () =>
    withCleanup(() => {
      let timer;
      const hung = new Promise(
        (_, reject) => (timer = setTimeout(() => reject(new Error('The scenario hung.')), LIMIT_MS)),
      );
      return Promise.race([run(), hung]).finally(() => clearTimeout(timer));
    }),
  );
}
