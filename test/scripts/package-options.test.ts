import { expect, it } from 'vitest';
import { readPackageOptions } from '../../scripts/package/options.js';

it('builds all six platforms unless some are named', () => {
  expect(readPackageOptions([]).platforms).toHaveLength(6);
  expect(readPackageOptions(['win32-x64', 'win32-x64'])).toEqual({ platforms: ['win32-x64'], server: undefined });
});

it("reads an edition's server as the client would", () => {
  expect(readPackageOptions(['--server', ' play.example.com ']).server).toBe('http://play.example.com:9000');
});

it.each([
  [['windows'], /no platform "windows".*win32-x64/],
  [['--server', 'ftp://play.example.com'], /^--server: /],
  [['--server', ''], /^--server: /],
  [['--sever', 'play.example.com'], /--sever/],
])('refuses %j before building anything', (args, message) => {
  expect(() => readPackageOptions(args)).toThrow(message);
});
