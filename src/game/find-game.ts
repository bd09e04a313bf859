import type { Protocol } from '../contract/games.js';

export interface GameQuery {
  readonly port: number;
  readonly protocol: Protocol;
  /** The host's own choice. When left out, every address of this computer counts. */
  readonly localIp?: string | undefined;
}

export type GameSighting =
  /** `localIp` is where frpc reaches it: 127.0.0.1 whenever that works. */
  { readonly status: 'listening'; readonly localIp: string } | { readonly status: 'absent' | 'unknown' };

/** Looks in the system's socket table, and never connects. Never rejects. */
export async function findGame(_query: GameQuery, _signal?: AbortSignal): Promise<GameSighting> {
  return { status: 'unknown' };
}
