import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import type { Env } from '../../src/cli/settings.ts';
import { type Contents, filledDataFolder } from './data-folder.ts';
import { ADMIN_KEY } from './node.ts';

export interface Usage {
  readonly residentMb: number;
  readonly peakResidentMb: number;
  readonly cpuMs: number;
  /** The longest that the event loop was held up since the last report. */
  readonly longestStallMs: number;
}

export class BenchServer {
  constructor(
    readonly url: string,
    readonly dataDir: string,
    private readonly child: ChildProcess,
  ) {}

  /** The data of a request with the admin key. It throws on any error. */
  async graphql<Data>(query: string, variables?: object): Promise<Data> {
    const response = await fetch(`${this.url}/graphql`, {
      method: 'POST',
      headers: { authorization: `Bearer ${ADMIN_KEY}`, 'content-type': 'application/json' },
      body: JSON.stringify({ query, variables }),
    });
    const { data, errors } = (await response.json()) as { data: Data; errors?: unknown };
    if (errors) throw new Error(JSON.stringify(errors));
    return data;
  }

  async usage(): Promise<Usage> {
    this.child.send('usage');
    return (await once(this.child, 'message'))[0];
  }

  /** Stops the server and deletes its data folder. */
  async stop(): Promise<void> {
    if (this.child.connected) {
      this.child.disconnect();
      await once(this.child, 'exit');
    }
    rmSync(this.dataDir, { recursive: true, force: true });
  }
}

/** Starts a real server in its own process, on a free port and its own copy of the contents. */
export async function startBenchServer(contents: Contents, env: Env = {}): Promise<BenchServer> {
  return serveFolder(await filledDataFolder(contents), env);
}

/** The same for a data folder that the caller has prepared. Stopping the server deletes it. */
export async function serveFolder(dataDir: string, env: Env = {}): Promise<BenchServer> {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('BATON_'));
  const child = fork(new URL('serve.ts', import.meta.url), [dataDir], {
    env: { ...Object.fromEntries(inherited), ...env },
  });

  const [url] = await Promise.race([once(child, 'message'), once(child, 'exit')]);
  if (typeof url !== 'string') throw new Error('The server ended before it was ready.');
  return new BenchServer(url, dataDir, child);
}
