// Passes packets between two UDP ports on loopback, late, and loses some. A line on standard input sets the loss.
import { createSocket, type Socket } from 'node:dgram';
import { createInterface } from 'node:readline';

const [delayMs = 0, ...ports] = process.argv.slice(2).map(Number);
let loss = 0;
createInterface(process.stdin).on('line', (line) => {
  loss = Number(line);
});

function relay(port: number, outlet: () => Socket, outletPeer: number): Socket {
  return createSocket({ type: 'udp4', recvBufferSize: 1 << 22 }, (packet) => {
    if (Math.random() >= loss) setTimeout(() => outlet().send(packet, outletPeer, '127.0.0.1'), delayMs);
  }).bind(port, '127.0.0.1');
}

const [leftPort = 0, leftPeer = 0, rightPort = 0, rightPeer = 0] = ports;
const left: Socket = relay(leftPort, () => right, rightPeer);
const right: Socket = relay(rightPort, () => left, leftPeer);
right.on('listening', () => console.log('relaying'));
