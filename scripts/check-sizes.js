// Every visitor pays for these bytes, so each bundle has a ceiling. Run it after a build.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { BUNDLING, STATIC_FOLDER } from './build-tag.js';

const kit = buildSync({ ...BUNDLING, format: 'esm', entryPoints: ['dist/web/tag/kit/index.js'] });

const BUDGETS = [
  { name: 'kit', code: kit.outputFiles[0].contents, bytesMax: 2_000 },
  { name: 'tag', code: readFileSync(`${STATIC_FOLDER}/tag.js`), bytesMax: 7_500 },
  { name: 'widgets', code: readFileSync(`${STATIC_FOLDER}/widgets.js`), bytesMax: 8_000 },
];

for (const { name, code, bytesMax } of BUDGETS) {
  const bytes = gzipSync(code, { level: 9 }).length;
  const verdict = bytes > bytesMax ? 'OVER its budget of' : 'within';
  console.log(`${name}: ${bytes} bytes gzipped, ${verdict} ${bytesMax}`);
  if (bytes > bytesMax) process.exitCode = 1;
}
