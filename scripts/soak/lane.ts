import { scratchFolder } from '../../test/support/cleanup.js';
import { type Client, startClient } from '../../test/support/client.js';
import { eventually } from '../../test/support/eventually.js';
import { carriesTcp, joinAsPlayer } from '../../test/support/game.js';
import { type Link, startLink } from '../../test/support/link.js';
import type { World } from './world.js';

interface Key {
  readonly id: number;
  readonly key: string;
  readonly remotePort: number;
  readonly expiresAt: string;
}

/** One host's computer, with its own faulty link and one key at a time. */
export class Lane {
  key!: Key;
  client!: Client;
  private readonly home = scratchFolder();

  private constructor(
    readonly world: World,
    readonly link: Link,
    private readonly transport: string,
  ) {}

  static async open(world: World, transport: string): Promise<Lane> {
    const lane = new Lane(world, await startLink(world.server), transport);
    await lane.useNewKey();
    await lane.healed();
    return lane;
  }

  startClient(): Client {
    const flags = [
      '--server',
      this.link.url,
      '--key',
      this.key.key,
      '--port',
      this.world.gamePort,
      '--transport',
      this.transport,
    ];
    return startClient(flags, { env: { FIRE_FRP_HOME: this.home, TMPDIR: this.world.folder } });
  }

  async useNewKey(ttlSeconds = 86_400): Promise<void> {
    this.key = await this.world.ask((server) => server.issueKey({ gameType: 'minecraft', ttlSeconds }));
    this.client = this.startClient();
  }

  /** Fails if the client has ended: that is a lost key. */
  async healed(): Promise<void> {
    await eventually(() => {
      if (this.client.child.exitCode !== null) throw new Error(`The client ended: ${this.client.stderr}`);
      return this.client.snapshots.at(-1)?.state === 'online' && carriesTcp(this.key.remotePort, '127.0.0.1', 1000);
    }, 100);
  }

  /** Ends the key through `end`, which gives the time of the end, and checks that all stops with it. */
  async expectEnd(code: string, end: () => Promise<number>): Promise<void> {
    const { world, key, client } = this;
    const epoch = world.serverEpoch;
    const player = await joinAsPlayer(key.remotePort).catch(() => null);
    const cut = player?.closed.then(Date.now);
    const endedAt = await end();
    const cutAt = (await cut) ?? endedAt;
    // A server that is down enforces nothing; what fell due is done once it is back.
    if (epoch % 2 === 0 && epoch === world.serverEpoch)
      world.latestCutMs = Math.max(world.latestCutMs, cutAt - endedAt);
    const outcome = await client.outcome();
    if (outcome.exit !== 3 || outcome.code !== code)
      throw new Error(`Expected ${code}, not ${JSON.stringify(outcome)}`);
    if (await carriesTcp(key.remotePort, '127.0.0.1', 500)) throw new Error('The tunnel outlived its key.');
    await this.useNewKey();
  }
}
