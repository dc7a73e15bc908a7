import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { finished } from 'node:stream/promises';
import type { Env } from '../../src/cli/settings.ts';
import { postJson } from './load.ts';
import { benchEnv, CLOCK_START } from './node.ts';

const START_MS_MAX = 60_000;

export interface Usage {
  readonly residentMb: number;
  readonly peakResidentMb: number;
  readonly heapMb: number;
  readonly cpuMs: number;
  /** How many events its read models have applied since it started. */
  readonly applied: number;
  /** The longest that the event loop was held up since the last report. */
  readonly longestStallMs: number;
  /** The same in CPU time, if `BENCH_WATCH_TURNS` is set. */
  readonly longestTurnMs?: number;
}

/** A server in a process of its own. */
export class BenchServer {
  private readonly readyAt = Date.now();

  constructor(
    readonly url: string,
    private readonly child: ChildProcess,
    readonly dataDir: string | undefined,
    private readonly clockStart: number,
  ) {}

  /** The data of a request with the admin key. It throws on any error. */
  async graphql<Data>(query: string, variables?: object): Promise<Data> {
    return JSON.parse(await postJson(`${this.url}/graphql`, { query, variables })).data;
  }

  /** Its clock, to within the time that it took to start. */
  now(): number {
    return this.clockStart + Date.now() - this.readyAt;
  }

  usage(): Promise<Usage> {
    return this.ask('usage');
  }

  /** Has the read models saved now, so that the work counts towards the load that caused it. */
  settle(): Promise<Usage> {
    return this.ask('settle');
  }

  /** Starts or stops the background work on the table of events. */
  keepTableUp(isWanted: boolean): Promise<Usage> {
    return this.ask(isWanted ? 'resumeTable' : 'pauseTable');
  }

  /** A prepared folder has no table of events, whose making would weigh on the first timings. */
  catchUpTable(): Promise<Usage> {
    return this.ask('catchUpTable');
  }

  /** Waits for every read model and every audience. */
  catchUp(): Promise<Usage> {
    return this.ask('catchUp');
  }

  /** Publishes all experiences in one change, which the API has no call for. */
  publishDrafts(): Promise<Usage> {
    return this.ask('publishDrafts');
  }

  /** Finds the size of each audience, without a request for each. */
  countMembers(audienceIds: readonly string[]): Promise<Usage> {
    return this.ask('countMembers', audienceIds);
  }

  /** Reads every profile and a field of each. Other times are given as multiples of this one's. */
  passOverProfiles(): Promise<Usage> {
    return this.ask('pass');
  }

  /** Ends the process, and starts another on its folder, with the clock going on from here. */
  async restart(env: Env = {}, signal?: 'SIGKILL'): Promise<BenchServer> {
    await this.end(signal);
    return start('serve.js', benchEnv(this.dataDir ?? '', env), this.now() + START_MS_MAX);
  }

  /** What a full garbage collection leaves. Resident memory also has garbage, and SQLite's caches. */
  async liveHeapMb(): Promise<number> {
    return (await this.ask('collect')).heapMb;
  }

  /** Some virtual machines drop idle files from memory within a minute, however much is free. */
  async loadFiles(): Promise<void> {
    const { dataDir } = this;
    if (!dataDir) return;
    for (const name of readdirSync(dataDir).filter((each) => each.endsWith('.sqlite'))) {
      const file = createReadStream(path.join(dataDir, name), { highWaterMark: 2 ** 20 });
      await finished(file.resume());
    }
  }

  /** Ends the process, and keeps its data folder. */
  async end(signal?: 'SIGKILL'): Promise<void> {
    if (!this.child.connected) return;
    if (signal) this.child.kill(signal);
    else this.child.disconnect();
    await once(this.child, 'exit');
  }

  /** Ends the process, and deletes its data folder. */
  async stop(): Promise<void> {
    await this.end();
    if (this.dataDir) rmSync(this.dataDir, { recursive: true, force: true });
  }

  private async ask(request: string, detail?: unknown): Promise<Usage> {
    this.child.send({ request, detail });
    return (await once(this.child, 'message'))[0];
  }
}

/** Starts the built server on a free port. */
export function serveFolder(dataDir: string, env: Env = {}): Promise<BenchServer> {
  return start('serve.js', benchEnv(dataDir, env));
}

/** Bare Fastify at `/bare`, and Apollo at `/graphql`. With a folder, it can also `record` there. */
export function startPeer(folder?: string): Promise<BenchServer> {
  return start('peer.js', { PEER_FOLDER: folder });
}

async function start(script: string, env: Env, clockStart = CLOCK_START): Promise<BenchServer> {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('BATON_'));
  const child = fork(new URL(script, import.meta.url), [String(clockStart)], {
    env: { ...Object.fromEntries(inherited), NODE_ENV: 'production', ...env },
    // Without tsx, whose wrappers slow every closure. `BENCH_NODE_FLAGS=--cpu-prof` profiles it.
    execArgv: process.env.BENCH_NODE_FLAGS?.split(' ') ?? [],
  });

  const [url] = await Promise.race([once(child, 'message'), once(child, 'exit')]);
  if (typeof url !== 'string') throw new Error('The server ended before it was ready.');
  return new BenchServer(url, child, env.BATON_DATA, clockStart);
}
