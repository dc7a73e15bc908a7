// The package's exports, as a project that has installed it sees them.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';

const project = mkdtempSync(path.join(tmpdir(), 'baton-package-'));
const installed = path.join(project, 'node_modules/baton');

function run(command: string, ...args: string[]) {
  const { stdout, stderr, status } = spawnSync(command, args, { cwd: project, encoding: 'utf8' });
  expect({ status, output: status === 0 ? '' : stdout + stderr }).toEqual({
    status: 0,
    output: '',
  });
  return stdout;
}

const tsc = (...args: string[]) => run(path.resolve('node_modules/.bin/tsc'), ...args);

function write(name: string, source: string): string {
  writeFileSync(path.join(project, name), source);
  return name;
}

beforeAll(() => {
  mkdirSync(installed, { recursive: true });
  cpSync('package.json', path.join(installed, 'package.json'));
  tsc('-p', path.resolve('web/tag'), '--outDir', path.join(installed, 'dist/web/tag'));
});
afterAll(() => rmSync(project, { recursive: true }));

test("the kit's documented examples compile and run, and `use` carries types", () => {
  const examples = [...readFileSync('docs/data/sdk-kit.md', 'utf8').matchAll(/```ts\n(.*?)```/gs)];
  const files = examples.map(([, source], index) => write(`example-${index}.mts`, source));
  const types = write(
    'types.mts',
    `import { type Config, type Plugin, type PluginFunction, SDK, storagePlugin } from 'baton/sdk-kit';
    import type { StorageApi } from 'baton/sdk-kit';
    import { createTag } from 'baton/tag';
    import { renderWidget } from 'baton/widgets';

    function plain(plugin: Plugin, instance: SDK, config: Config): void {
      plugin.expose({ myMethod: () => config.get('a.b', 'c') });
      instance.on('sdk:ready', () => {});
    }
    interface MySDK extends SDK {
      storage: { set(key: string, value: unknown): void; get(key: string): unknown };
    }
    const sdk = new SDK() as MySDK;
    sdk.use(storagePlugin).use(plain);
    sdk.storage.set('key', 'value');

    // @ts-expect-error
    new SDK().storage;
    // @ts-expect-error
    new SDK().use(storagePlugin).storage.set(7, 'value');
    declare const needy: PluginFunction<object, StorageApi>;
    // @ts-expect-error
    new SDK().use(needy);

    const tag = createTag({ url: '' }).use<{ hi(): string }>((plugin) => plugin.poll({}));
    tag.send('stream', { greeting: tag.hi() }, (receipt) => receipt.stream);
    // @ts-expect-error
    tag.emit('getid');
    renderWidget({ tactic: 'SITE_GATE', detail: { headline: 'Hello' } })?.close();`,
  );

  tsc('--strict', '--module', 'nodenext', '--target', 'es2022', ...files, types);
  const printed = files.map((file) => run(process.execPath, file.replace('.mts', '.mjs')));
  expect(printed).toEqual([expect.stringContaining("storage:set { key: 'plan'"), '']);
});

test('a bundle holds only what it imports, with the widgets in a chunk of their own', () => {
  const bundle = (source: string) =>
    buildSync({
      absWorkingDir: project,
      entryPoints: [write('entry.js', source)],
      ...{ bundle: true, splitting: true, format: 'esm', outdir: 'out', write: false },
    }).outputFiles.map(({ text }) => text);

  expect(bundle("export { SDK } from 'baton/sdk-kit'").join()).not.toContain('localStorage');
  expect(bundle("export * from 'baton/sdk-kit'").join()).toContain('localStorage');

  const [entry, ...chunks] = bundle("export * from 'baton/tag'");
  expect(entry).not.toContain('attachShadow');
  expect(chunks.join()).toContain('attachShadow');
});

test('importing needs no browser, so a page that renders on the server can do it', () => {
  const source = "import 'baton/tag'; import 'baton/widgets'; console.log('imported')";
  expect(run(process.execPath, write('server.mjs', source))).toBe('imported\n');
});
