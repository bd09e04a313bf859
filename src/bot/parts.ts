import type { OperatorClient } from '../contract/operator-client.js';
import type { KeyRecord } from '../contract/records.js';
import type { BotChatWords } from '../text/bot-chat.js';
import type { Chat } from './chat.js';
import type { Memory } from './memory.js';
import type { Reporter } from './reporter.js';
import type { BotSettings } from './settings.js';

/** What each of the bot's jobs works with. */
export interface Parts {
  readonly settings: BotSettings;
  readonly words: BotChatWords;
  readonly server: OperatorClient;
  readonly chat: Chat;
  readonly memory: Memory;
  readonly reporter: Reporter;
}

/** Oldest first. */
export async function liveKeysOf({ server }: Parts, userId: string): Promise<KeyRecord[]> {
  return (await server.keys({ userId, status: 'live', limit: 1000 })).items.reverse();
}
