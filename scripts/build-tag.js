// Bundles what the server hands to browsers: the tag, its lazy parts, and the demo shop.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';

export const STATIC_FOLDER = 'dist/web/static';

const BUNDLES = {
  iife: {
    tag: 'web/tag/scripts/tag.ts',
    loader: 'web/tag/scripts/loader.ts',
    'push-worker': 'web/tag/scripts/push-worker.ts',
  },
  esm: {
    widgets: 'web/tag/widgets/index.ts',
    push: 'web/tag/push/subscribe.ts',
    'demo/shop': 'web/tag/demo/shop.ts',
  },
};

const COPIES = ['demo/index.html', 'demo/shop.css'];

export const BUNDLING = { bundle: true, minify: true, target: 'es2022', write: false };

/** A running server, or another test file, never reads half a file. */
function replaceIfChanged(file, contents) {
  if (existsSync(file) && readFileSync(file).equals(contents)) return;
  mkdirSync(path.dirname(file), { recursive: true });
  const temporary = `${file}.${process.pid}`;
  writeFileSync(temporary, contents);
  renameSync(temporary, file);
}

export function bundleTag() {
  for (const [format, entryPoints] of Object.entries(BUNDLES)) {
    const { outputFiles } = buildSync({ ...BUNDLING, format, entryPoints, outdir: STATIC_FOLDER });
    for (const file of outputFiles) replaceIfChanged(file.path, file.contents);
  }
  for (const file of COPIES)
    replaceIfChanged(`${STATIC_FOLDER}/${file}`, readFileSync(`web/tag/${file}`));
}
