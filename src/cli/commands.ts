import type { Register } from './context.js';

/** In the order of the help page. */
export const SUBCOMMANDS: Readonly<Record<string, () => Promise<{ register: Register }>>> = {};
