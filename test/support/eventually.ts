import { setTimeout as delay } from 'node:timers/promises';

/** Asks again and again until `check` gives something, for what sends no event. The limit is for a hang. */
export async function eventually<Found>(
  check: () => Found | Promise<Found>,
  everyMs = 20,
  limitMs = 60_000,
): Promise<NonNullable<Found>> {
  const deadline = performance.now() + limitMs;
  for (;;) {
    const found = await check();
    if (found) return found;
    if (performance.now() > deadline) throw new Error(`This never came true: ${check}`);
    await delay(everyMs);
  }
}
