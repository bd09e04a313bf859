import { createHash } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { TokenRefused } from '../../bot/reporter.js';
import { runBot } from '../../bot/run-bot.js';
import { homeFolder } from '../../home/folder.js';
import { createPrivateFile } from '../../home/private-file.js';
import { botCommandText } from '../../text/bot-command.js';
import { botLogText } from '../../text/bot-log.js';
import type { Language } from '../../text/language.js';
import { serverText } from '../../text/server.js';
import { lockKey } from '../../tunnel/key-lock.js';
import type { Context } from '../context.js';
import { CommandError, EXIT } from '../exit-codes.js';
import { loadBotSettings, settingsTemplate } from './load-settings.js';
import { openMemory } from './memory-file.js';

export async function startBot(config: string | undefined, context: Context): Promise<void> {
  const { env, lang, stdout, signal } = context;
  const words = botCommandText[lang];
  const home = homeFolder(env.FIRE_FRP_HOME);
  const file = config ?? join(home, 'bot.toml');
  if (config === undefined && !existsSync(file)) offerTemplate(file, lang);
  const settings = loadBotSettings(file, context);

  // Each settings file is one bot, with a lock and notes of its own.
  const id = createHash('sha256').update(realpathSync(file)).digest('hex').slice(0, 16);
  const unlock = await lockKey(`bot-${id}`);
  if (!unlock) throw new CommandError(EXIT.badInput, words.alreadyRunning(file));
  const log = (line: string): void => void stdout.write(`${new Date().toISOString()} ${line}\n`);
  try {
    const memory = openMemory(join(home, 'bot', `${id}.json`), lang, log);
    log(words.started(file, settings.groups.join(', ')));
    await runBot(settings, { memory, log, logLanguage: lang, signal });
  } catch (error) {
    if (!(error instanceof TokenRefused)) throw error;
    throw new CommandError(EXIT.badInput, botLogText[lang].tokenRefused[error.peer](error.message));
  } finally {
    unlock();
  }
  log(words.stopped);
}

function offerTemplate(file: string, lang: Language): never {
  try {
    createPrivateFile(file, settingsTemplate(lang));
  } catch (error) {
    throw new CommandError(
      EXIT.badInput,
      serverText[lang].unreadable(file, String((error as NodeJS.ErrnoException).code)),
    );
  }
  throw new CommandError(EXIT.badInput, botCommandText[lang].fillIn(file));
}
