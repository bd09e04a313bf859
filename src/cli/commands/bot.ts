import { botCommandText } from '../../text/bot-command.js';
import type { Register } from '../context.js';

export const register: Register = (program, context) => {
  const words = botCommandText[context.lang];
  program
    .command('bot')
    .description(words.summary)
    .option('--config <file>', words.config)
    .action(async ({ config }) => (await import('../bot/start-bot.js')).startBot(config, context));
};
