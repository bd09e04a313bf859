import { isIPv6 } from 'node:net';
import { isHost } from './address.js';
import { DEFAULT_SERVER_PORT } from './codes.js';
import { accept, foldAddress, MAX_TYPED_LENGTH, type Reading, refuse } from './typed-text.js';

/** Gives a server's one normal URL, with no trailing slash. Device proofs are derived from it, so it must not change. */
export function readServer(text: string): Reading<string> {
  if (text.length > MAX_TYPED_LENGTH) return refuse('too-long');
  const folded = foldAddress(text);
  if (folded === '') return refuse('server-empty');
  if (/^ff-[\w-]+$/i.test(folded)) return refuse('server-is-key');
  const typed = /https?:[/\\]{2}[^\s,;"'<>“”]+/i.exec(folded)?.[0] ?? withoutLabel(folded);

  const scheme = /^([a-z][a-z0-9+.-]*):[/\\]{2}/i.exec(typed)?.[1]?.toLowerCase();
  if (scheme !== undefined && scheme !== 'http' && scheme !== 'https') return refuse('server-scheme');
  const complete = scheme ? typed : withDefaults(typed);
  if (/\s/.test(complete) || !URL.canParse(complete)) return refuse('server-invalid');

  const url = new URL(complete);
  if (url.username || url.password) return refuse('server-credentials');
  // The URL parser would read a lone number, such as a port, as an IP address.
  if (/^\w+:\/\/\d+(?![\w.-])/.test(complete) || url.port === '0') return refuse('server-invalid');
  if (!isHost(url.hostname.replace(/^\[|\]$/g, ''))) return refuse('server-invalid');
  return accept(url.origin + url.pathname.replace(/\/(api\/v1(\/.*)?|health)$/, '').replace(/\/+$/, ''));
}

function withoutLabel(text: string): string {
  return text.replace(/^(\p{Script=Han}+|server|address):/iu, '');
}

function withDefaults(typed: string): string {
  const [, authority = '', rest = ''] = /^([^/#?]*)(.*)$/.exec(typed) ?? [];
  const host = isIPv6(authority) ? `[${authority}]` : authority;
  return `http://${host}${/:\d+$/.test(host) ? '' : `:${DEFAULT_SERVER_PORT}`}${rest}`;
}
