// A PostgreSQL and a Redis of the test's own, which it may stop.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { tempFolder } from '../store/support.ts';
import { freePort } from '../support/process.ts';

/** Debian keeps PostgreSQL's server programs off the PATH. */
const DEBIAN = '/usr/lib/postgresql';
const FOLDERS = [
  ...process.env.PATH.split(path.delimiter),
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN) : []).map((version) => `${DEBIAN}/${version}/bin`),
];

export function findProgram(name: string) {
  return FOLDERS.map((folder) => path.join(folder, name)).find((file) => existsSync(file));
}

export const SERVERS_SKIP_REASON = ['initdb', 'pg_basebackup', 'postgres', 'redis-server'].every(
  findProgram,
)
  ? undefined
  : 'install postgresql and redis-server, or use .ci/run';

async function startServer(run: () => ReturnType<typeof spawn>, ready: RegExp, crash: string) {
  let child: ReturnType<typeof spawn>;
  let ended: Promise<unknown>;

  function start() {
    child = run();
    ended = once(child, 'close');
    let output = '';
    return new Promise<void>((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (text) => {
          output += text;
          if (ready.test(output)) resolve();
        });
      }
      ended.then(() => reject(new Error(output)));
    });
  }

  /** Without a clean shutdown. */
  async function kill() {
    child.kill(crash);
    await ended;
  }

  /** Its connections stay open, and it answers nothing. */
  function freeze() {
    child.kill('SIGSTOP');
  }

  onTestFinished(kill);
  await start();
  return { start, kill, freeze };
}

/** PostgreSQL refuses to run as root. */
function unprivileged(folder: string) {
  if (process.getuid() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  chownSync(folder, uid, gid);
  return { uid, gid };
}

/** With `copyOf`, it starts with what that server holds now, like a standby that is promoted. */
export async function startPostgres(copyOf?: { url: string }) {
  const cwd = tempFolder();
  const options = { cwd, ...unprivileged(cwd) };
  const setUp = '-D data --username baton --auth trust --no-sync --encoding UTF8 --locale C';
  const [program, command] = copyOf
    ? ['pg_basebackup', `-D data --dbname ${copyOf.url} --checkpoint fast --no-sync`]
    : ['initdb', setUp];
  await promisify(execFile)(findProgram(program), command.split(' '), options);

  const port = await freePort();
  const flags = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', ''];
  const run = () => spawn(findProgram('postgres'), flags, options);
  const server = await startServer(run, /ready to accept connections/, 'SIGQUIT');
  return { ...server, url: `postgres://baton@127.0.0.1:${port}/postgres` };
}

/** It saves nothing, so it comes back empty. */
export async function startRedis() {
  const cwd = tempFolder();
  const port = await freePort();
  const flags = ['--bind', '127.0.0.1', '--port', String(port), '--save', ''];
  const run = () => spawn(findProgram('redis-server'), flags, { cwd });
  const server = await startServer(run, /Ready to accept connections/, 'SIGKILL');
  return { ...server, url: `redis://127.0.0.1:${port}` };
}
