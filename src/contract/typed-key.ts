import { readServer } from './typed-server.js';
import { accept, foldTyped, MAX_TYPED_LENGTH, type Reading, refuse } from './typed-text.js';

const MAX_KEY_LENGTH = 128;
const KEY_LIKE = /(?<![a-z0-9])ff-([\w-]*)(\.{2,}|\*|⋯|。{2,})?/gi;
const PROXY_NAME = /^ff-\d+-[a-z]+(-udp)?$/i;
const WHOLE_KEY = /^ff-[0-9a-f]{32}$/;

export interface TypedKey {
  key: string;
  /** Set when the key came in an invite. */
  server?: string;
}

/** Finds the one key in a bare key, an invite, or a whole chat message. */
export function readKey(text: string): Reading<TypedKey> {
  if (text.length > MAX_TYPED_LENGTH) return refuse('too-long');
  const folded = foldTyped(text).replace(/%23(?=ff-)/gi, '#');
  if (folded === '') return refuse('key-empty');

  const found = [...folded.matchAll(KEY_LIKE)]
    .map((match) => ({ key: `ff-${match[1]}`, cut: match[2] !== undefined, at: match.index }))
    .filter(({ at }) => !/:\/\/[^\s#]*$/.test(folded.slice(0, at)));
  const keys = found.filter(({ key }) => !PROXY_NAME.test(key));
  // A message may show a shortened key beside the whole one, or trail off in dots after it.
  const whole = keys.filter(({ key, cut }) => WHOLE_KEY.test(key) || (!cut && key !== 'ff-'));
  const [first] = whole;
  if (!first) return refuse(keys.length > 0 ? 'key-cut-short' : found.length > 0 ? 'key-is-proxy-name' : 'key-missing');
  if (whole.some(({ key }) => key !== first.key) || /^ff-[0-9a-f]{32}ff-/.test(first.key)) return refuse('key-twice');
  if (first.key.length > MAX_KEY_LENGTH) return refuse('key-too-long');

  const link = whole.map(({ at }) => linkBefore(folded.slice(0, at))).find(Boolean);
  if (!link) return accept({ key: first.key });
  const server = readServer(link);
  return server.ok ? accept({ key: first.key, server: server.value }) : server;
}

/** The part of an invite before its `#`. Chat programs sometimes drop the scheme. */
function linkBefore(text: string): string | undefined {
  if (!text.endsWith('#')) return undefined;
  const word = text.slice(text.lastIndexOf(' ') + 1, -1);
  const link = /(?:https?|ftp|wss?):\/\/.+$/i.exec(word) ?? /[\w[][\w.。:[\]/-]*$/.exec(word);
  return link && /[.。:]/.test(link[0]) ? link[0] : undefined;
}
