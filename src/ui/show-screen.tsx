import type { ProblemKind } from '../tunnel/faults.js';
import type { TunnelOptions } from '../tunnel/tunnel.js';

export interface ScreenOptions {
  /** What the flags and variables gave, already checked by readOptions. The screen asks for the rest. */
  readonly given: Partial<TunnelOptions>;
  /** A URL or a file. */
  readonly serverList?: string | undefined;
  /** For the demo: nothing is remembered or asked, and this line is shown under the address. */
  readonly demoNote?: ((address: string) => string) | undefined;
  readonly stdin: NodeJS.ReadStream;
  readonly stdout: NodeJS.WriteStream;
}

/** Resolves with how the run ended, once the user has left, frpc is gone and the terminal is restored. */
export async function showScreen(_options: ScreenOptions): Promise<ProblemKind> {
  throw new Error('The screen is not built yet: use --headless.');
}
