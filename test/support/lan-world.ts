import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { onCleanup } from './cleanup.js';
import { startGame } from './game.js';

/** A stand-in for a Minecraft world that is open to LAN. It sends multicast: run it only in a network of its own. */
export async function openLanWorld(name: string, port: number, ownAddress: string): Promise<{ close(): void }> {
  const game = await startGame({ port, protocol: 'tcp' });
  const socket = createSocket('udp4');
  await once(socket.bind(0, ownAddress), 'listening');
  socket.setMulticastInterface(ownAddress);
  const announcing = setInterval(() => socket.send(`[MOTD]${name}[/MOTD][AD]${port}[/AD]`, 4445, '224.0.2.60'), 1500);
  const stopAnnouncing = (): void => clearInterval(announcing);
  onCleanup(() => socket.close());
  onCleanup(stopAnnouncing);
  return {
    close(): void {
      stopAnnouncing();
      game.stop();
    },
  };
}
