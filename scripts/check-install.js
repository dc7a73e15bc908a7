// Installs this tree as users do, with the Node and npm on the PATH, and runs the demo of each way.
// Name ways (clone, tarball, unpacked, git) to check only those. On Node 20, each install copies this
// checkout's compiled SQLite driver, unless it is run with --compile.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';

const READY_WITHIN_MS = 600_000;
const ADMIN_KEY = 'a-key-that-is-only-for-this-check-of-installs';
const DRIVER_TESTS = ['test/store/sqlite.test.ts', 'test/faults/damage.test.ts'];
const DRIVER = path.resolve('node_modules/better-sqlite3');

/** npm runs every install script through this shell. */
const COPYING_SHELL = `#!/bin/sh
if [ "$npm_package_name@$npm_package_version" = "better-sqlite3@$DRIVER_VERSION" ]; then
  mkdir -p build/Release && exec cp "$DRIVER/build/Release/better_sqlite3.node" build/Release
fi
exec sh "$@"
`;

const CONSUMER = `import { BatonClient } from 'baton/client';
import { SDK, storagePlugin } from 'baton/sdk-kit';
import { createTag } from 'baton/tag';
import { renderWidget } from 'baton/widgets';

const sdk = new SDK().use(storagePlugin);
// @ts-expect-error
const misuse = () => sdk.storage.set(7, 'value');
const client = new BatonClient({ url: 'http://127.0.0.1:4000', key: 'unused' });
// @ts-expect-error
const nobody = () => client.track({ event: 'view' });
console.log((await client.flush()).delivered, typeof nobody);
console.log([sdk.storage.set, createTag, renderWidget, misuse].map((each) => typeof each).join());
`;

const scratch = mkdtempSync(path.join(tmpdir(), 'baton-install-'));
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(BATON|GIT)_/.test(name)),
);

function run(cwd, command, ...args) {
  const stdio = ['ignore', 'pipe', 'inherit'];
  try {
    return execFileSync(command, args, { cwd, env, stdio, encoding: 'utf8' }).trim();
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')} failed.\n${error.stdout}`);
  }
}

function reuseDriver() {
  const shell = path.join(scratch, 'shell');
  writeFileSync(shell, COPYING_SHELL, { mode: 0o755 });
  const { version } = JSON.parse(readFileSync(path.join(DRIVER, 'package.json'), 'utf8'));
  Object.assign(env, { npm_config_script_shell: shell, DRIVER, DRIVER_VERSION: version });
}

function tarball() {
  const printed = run('.', 'npm', 'pack', '--silent', '--pack-destination', scratch);
  return path.join(scratch, printed.split('\n').at(-1));
}

/** A repository of its own, so that changes which are not committed yet are checked too. */
function gitUrl() {
  const repository = mkdtempSync(path.join(scratch, 'repository-'));
  const git = (...args) => run('.', 'git', `--git-dir=${repository}`, '--work-tree=.', ...args);
  run(scratch, 'git', 'init', '--quiet', '--bare', '--initial-branch=main', repository);
  git('add', '--all');
  git('-c', 'user.name=Baton', '-c', 'user.email=baton@localhost', 'commit', '-qm', 'Check');
  return pathToFileURL(repository).href;
}

function checkExports(project) {
  writeFileSync(path.join(project, 'consumer.mts'), CONSUMER);
  const tsc = path.resolve('node_modules/.bin/tsc');
  run(project, tsc, '--strict', '--module', 'nodenext', '--target', 'es2022', 'consumer.mts');
  assert.equal(
    run(project, 'node', 'consumer.mjs'),
    '0 function\nfunction,function,function,function',
  );
}

async function checkDemo(url) {
  async function text(route, init) {
    const response = await fetch(url + route, init);
    assert.equal(response.status, 200, route);
    return response.text();
  }

  for (const page of ['/', '/demo']) {
    const files = [...(await text(page)).matchAll(/(?:src|href)="(\/[^"]+\.(?:js|css))"/g)];
    assert.notEqual(files.length, 0, `${page} loads no script.`);
    for (const [, file] of files) await text(file);
  }
  assert.match(await text('/tag.js'), /jstag/);

  const answer = await text('/graphql', {
    method: 'POST',
    headers: { authorization: `Bearer ${ADMIN_KEY}`, 'content-type': 'application/json' },
    body: JSON.stringify({ query: '{ audience(id: "all") { size } seenEvents { count } }' }),
  });
  const { data } = JSON.parse(answer);
  assert.ok(data?.seenEvents.length > 0, `DuckDB gives no events: ${answer}`);
  assert.ok(data.audience.size > 0, 'The demo has no people.');
}

async function checkServer(project, command, ...args) {
  const server = spawn(command, [...args, '--demo', '--port', '0'], {
    cwd: project,
    // In a process group of its own, since npm's shell does not pass a signal on.
    detached: true,
    env: { ...env, BATON_ADMIN_KEY: ADMIN_KEY, BATON_LOG_LEVEL: 'warn' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(server, 'close');
  const stop = () => server.exitCode === null && process.kill(-server.pid);
  const deadline = setTimeout(stop, READY_WITHIN_MS);

  try {
    for await (const line of createInterface(server.stdout)) {
      const [, url] = /ready at (\S+)/.exec(line) ?? [];
      if (url) return await checkDemo(url);
    }
    assert.fail('baton ended before it was ready.');
  } finally {
    clearTimeout(deadline);
    stop();
    server.stdout.resume();
    await ended;
  }
}

async function checkPackage(project, ...source) {
  // Without it, npm would look for a project in the folders above.
  writeFileSync(path.join(project, 'package.json'), '{}');
  run(project, 'npm', 'install', '--prefer-offline', '--loglevel=error', ...source);
  checkExports(project);
  await checkServer(project, 'node_modules/.bin/baton', 'serve');
}

const WAYS = {
  async clone(project) {
    run(project, 'git', 'clone', '--quiet', gitUrl(), '.');
    await checkServer(project, 'npm', 'start', '--');
    run(project, 'npm', 'test', '--', ...DRIVER_TESTS);
  },
  tarball: (project) => checkPackage(project, tarball()),
  async unpacked(project) {
    run(project, 'tar', '--extract', '--strip-components=1', '--file', tarball());
    await checkServer(project, 'npm', 'start', '--');
  },
  git: (project) => checkPackage(project, '--allow-git=root', `git+${gitUrl()}`),
};

try {
  const options = { compile: { type: 'boolean' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (process.versions.node.startsWith('20.') && !values.compile) reuseDriver();
  const tools = `Node ${process.versions.node} and npm ${run(scratch, 'npm', '--version')}`;

  for (const way of positionals.length > 0 ? positionals : Object.keys(WAYS)) {
    assert.ok(Object.hasOwn(WAYS, way), `${way} is not one of ${Object.keys(WAYS).join(', ')}.`);
    const project = path.join(scratch, way);
    mkdirSync(project);
    await WAYS[way](project);
    console.log(`Installed and ran the demo with ${tools}: ${way}.`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
