import { BinaryError } from '../../frp/binaries.js';
import { StartError } from '../../server/start-error.js';
import { packagingText } from '../../text/packaging.js';
import { serverText } from '../../text/server.js';
import type { Context } from '../context.js';
import { CommandError, EXIT } from '../exit-codes.js';

/** Puts a known reason for not starting into words, and leaves any other error as it is. */
export function startProblem(error: unknown, { lang }: Context): unknown {
  const words = serverText[lang];
  if (error instanceof BinaryError) {
    const { absence, path, fault, detail } = error;
    const advice = absence ? packagingText[lang].absence[absence](path, detail) : words.binary(path, fault);
    return new CommandError(EXIT.frpUnusable, advice);
  }
  if (!(error instanceof StartError)) return error;
  const exitCode = error.fault === 'frps-failed' ? EXIT.frpUnusable : EXIT.badInput;
  return new CommandError(exitCode, words.start[error.fault](error.subject, error.detail));
}
