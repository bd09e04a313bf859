import { ROUTES } from '../contract/codes.js';
import { renewDataSchema } from '../contract/replies.js';
import { foldTyped, MAX_TYPED_LENGTH } from '../contract/typed-text.js';
import { call } from './envelope.js';
import { failure, fault, type Outcome } from './faults.js';
import type { HttpOptions } from './http.js';
import type { Credentials } from './validate.js';

/** Redeems a renewal code, as typed or inside a message, and gives the key's new expiry. */
export async function renewKey(
  { server, key }: Pick<Credentials, 'server' | 'key'>,
  typedCode: string,
  options: HttpOptions,
): Promise<Outcome<string>> {
  const code = readCode(typedCode);
  if (!code) return failure(fault('codeMissing'));
  const answer = await call(server + ROUTES.renew, { key, code }, renewDataSchema, options);
  if (answer.ok) return { ok: true, value: new Date(answer.data.expires_at).toISOString() };
  const isUnknownRoute = answer.status === 404 && !/^(KEY|CODE)_/.test(answer.fault.code);
  return failure(isUnknownRoute ? fault('renewalUnsupported') : answer.fault);
}

/** A code has at least 80 random bits, which makes it the one long word around that is not a key. */
function readCode(text: string): string | undefined {
  if (text.length > MAX_TYPED_LENGTH) return undefined;
  const words = new Set(
    foldTyped(text)
      .match(/[\w-]{14,}/g)
      ?.filter((word) => !/^ff-[0-9a-f]{32}$/i.test(word)),
  );
  return words.size === 1 ? [...words][0] : undefined;
}
