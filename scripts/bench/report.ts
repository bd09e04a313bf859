export class CannotRun extends Error {}

export function needs(condition: unknown, what: string): void {
  if (!condition) throw new CannotRun(`it needs ${what}`);
}

export function percentile(values: readonly number[], fraction: number): number {
  return (
    values.toSorted((a, b) => a - b)[Math.min(Math.floor(values.length * fraction), values.length - 1)] ?? Number.NaN
  );
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

export function figure(value: number): string {
  return Math.abs(value) >= 100 ? value.toFixed(0) : String(Number(value.toPrecision(3)));
}

export function spread(values: readonly number[]): string {
  return `${figure(median(values))} / ${figure(percentile(values, 0.99))}`;
}

export function ratio(ours: number, baseline: number): string {
  return `${(ours / baseline).toFixed(2)}x`;
}

export function row(what: string, result: string): void {
  console.log(`  ${what.padEnd(62)} ${result}`);
}

/** How long `work` takes, in ms. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
