// Bundles the console, unless it is up to date.
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { STATIC_FOLDER } from './build-tag.js';
import { fingerprint } from './fingerprint.js';

const FOLDER = path.resolve(STATIC_FOLDER, 'console');
const STAMP = '.fingerprint';

const current = fingerprint(['package-lock.json', 'scripts/build-console.js', 'src/domain', 'web']);

function isUpToDate() {
  const stamp = path.join(FOLDER, STAMP);
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === current;
}

async function bundleInto(outDir) {
  // React's development build would be chosen under a test runner.
  process.env.NODE_ENV = 'production';
  const { build } = await import('vite');
  await build({
    configFile: false,
    root: 'web/console',
    base: '/console/',
    logLevel: 'warn',
    html: { cspNonce: 'CSP_NONCE' },
    build: {
      outDir,
      emptyOutDir: true,
      assetsInlineLimit: 0,
      modulePreload: { polyfill: false },
      reportCompressedSize: false,
      chunkSizeWarningLimit: 1000,
      license: { fileName: 'licenses.md' },
      rolldownOptions: {
        input: ['web/console/index.html', 'web/console/preview.html'],
        // Libraries mark their modules "use client", which means nothing without a React server.
        checks: { pluginTimings: false, moduleLevelDirective: false },
      },
    },
  });
  writeFileSync(path.join(outDir, STAMP), current);
}

if (!isUpToDate()) {
  // Test files build side by side, and none may see half a console.
  const temporary = `${FOLDER}.${process.pid}`;
  await bundleInto(temporary);
  if (!isUpToDate()) {
    rmSync(FOLDER, { recursive: true, force: true });
    renameSync(temporary, FOLDER);
  }
  rmSync(temporary, { recursive: true, force: true });
}
