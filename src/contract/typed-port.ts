import { isIP } from 'node:net';
import { isHost } from './address.js';
import { accept, foldAddress, MAX_TYPED_LENGTH, type Reading, refuse } from './typed-text.js';

export interface TypedPort {
  port: number;
  /** Left out for "this computer", so that the game is looked for on each of its addresses. */
  localIp?: string;
}

/** Reads a port, an address with a port, or the line in which a game announces its port. */
export function readPort(text: string): Reading<TypedPort> {
  if (text.length > MAX_TYPED_LENGTH) return refuse('too-long');
  const typed = foldAddress(text).replace(/^[a-z]+:\/\/|\/$/gi, '');
  if (typed === '') return refuse('port-empty');
  if (/^\d+ ?([-~,;/到至]|\s) ?\d+/.test(typed)) return refuse('port-several');

  const [, host, afterHost] = /^(\[[\da-f:.]+\]|[\w.-]+|::1):(\d+)$/i.exec(typed) ?? [];
  if (host === undefined || afterHost === undefined || /port$/i.test(host)) return readNumber(typed);
  const port = readNumber(afterHost);
  const localIp = readLocalIp(host);
  if (!port.ok) return port;
  if (!localIp.ok) return localIp;
  return accept(localIp.value ? { localIp: localIp.value, ...port.value } : port.value);
}

/** Gives undefined for the names that only mean "this computer". */
export function readLocalIp(text: string): Reading<string | undefined> {
  if (text.length > MAX_TYPED_LENGTH) return refuse('too-long');
  const host = foldAddress(text)
    .replace(/^\[(.*)\]$/, '$1')
    .toLowerCase();
  if (['localhost', '0.0.0.0', '::'].includes(host)) return accept(undefined);
  return isHost(host) ? accept(host) : refuse('host-invalid');
}

function readNumber(typed: string): Reading<TypedPort> {
  const isSentence = /port|端口|端口號|连接埠|連接埠/i.test(typed);
  // Minecraft's chat and log put the time before the sentence.
  const numbers = isSentence
    ? typed.replace(/\d\d:\d\d:\d\d/, '').match(/\d+/g)
    : /^[:[]?(-?\d+)\]?$/.exec(typed)?.slice(1);
  if (!numbers || isIP(typed)) return refuse('port-not-a-number');
  if (numbers.length > 1) return refuse('port-several');
  const port = Number(numbers[0]);
  return port >= 1 && port <= 65535 ? accept({ port }) : refuse('port-out-of-range');
}
