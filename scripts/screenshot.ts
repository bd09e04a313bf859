// Makes docs/screen.svg and docs/screen.zh.svg from real runs of the built program. Linux only.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { scratchFolder, withCleanup } from '../test/support/cleanup.js';
import { canMakeNetworks, inOwnNetwork } from '../test/support/network.js';

if (!canMakeNetworks()) throw new Error('The pictures are taken in a network namespace, which needs Linux.');
await withCleanup(async () => {
  // The server's name is known only inside the namespace.
  const hosts = join(scratchFolder(), 'hosts');
  writeFileSync(hosts, '127.0.0.1 localhost play.example.com\n');
  const scene = inOwnNetwork(fileURLToPath(new URL('screenshot/scene.ts', import.meta.url)));
  const withHosts = ['--map-root-user', '--mount', 'sh', '-c', 'mount --bind "$0" /etc/hosts && exec "$@"', hosts];
  await execa('unshare', [...withHosts, ...scene], { stdio: 'inherit' });
});
