import { expect, it } from 'vitest';
import { parseSavedToml } from '../../src/contract/saved-text.js';

const TEXT = 'name = "小明的服"\r\nport = 9000\r\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

it.each([
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16 LE', utf16(`\uFEFF${TEXT}`)],
  ['UTF-16 BE', utf16(`\uFEFF${TEXT}`).swap16()],
  ['UTF-16 without a mark', utf16(TEXT)],
  ['carriage returns alone', Buffer.from(TEXT.replaceAll('\n', ''))],
])('reads %s like a clean file', (_, bytes) => {
  expect(parseSavedToml(bytes)).toEqual({ name: '小明的服', port: 9000 });
});

it('names the line of a legacy code page, rather than guess', () => {
  expect(() => parseSavedToml(Buffer.from('a = 1\nname = "\xd0\xa1\xc3\xf7"', 'latin1'))).toThrow(/^line 2: .*UTF-8/);
});

it('names the line of a mistake without quoting it', () => {
  expect(() => parseSavedToml(Buffer.from('a = 1\nkey = ff-secret'))).toThrow(/^line 2: (?!.*secret).*$/s);
});
