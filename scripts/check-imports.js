// Imports point up this list only. Biome's `noImportCycles` finds cycles inside a layer.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

const LAYERS = [
  'domain',
  'sqlite',
  'files',
  'store',
  'projections',
  'providers',
  'app',
  'jobs',
  'graphql',
  'http',
  'cli',
];

// The domain does no I/O, so it may use only packages that do none.
const PURE_PACKAGES = [
  'd3-random',
  'liquidjs',
  'htmlparser2',
  'node:crypto',
  'node:url',
  'lru-cache',
  'luxon',
  'i18n-iso-countries',
  'chevrotain',
  'croner',
  'tldts',
  'zod',
];
const IMPURE_CALL = /\b(Date\.now|Math\.random|randomUUID|randomBytes|setTimeout)\(|new Date\(\)/;
const IMPORT = /(?:^import |\bfrom |\bimport\()'([^']+)'/gm;

const root = process.argv[2] ?? 'src';
const layerOf = (file) => path.relative(root, file).split(path.sep)[0];

function* problemsIn(file) {
  const layer = layerOf(file);
  const source = readFileSync(file, 'utf8');
  if (!LAYERS.includes(layer)) yield 'is in no known layer';
  if (layer === 'domain' && IMPURE_CALL.test(source)) yield 'reads the clock or a random source';

  for (const [, specifier] of source.matchAll(IMPORT)) {
    if (specifier.startsWith('.')) {
      const target = layerOf(path.join(path.dirname(file), specifier));
      const allowed = LAYERS.slice(0, LAYERS.indexOf(layer) + 1);
      if (!allowed.includes(target)) yield `imports ${specifier}: ${layer} may not use ${target}`;
    } else if (layer === 'domain' && !PURE_PACKAGES.includes(specifier)) {
      yield `imports ${specifier}, which is not listed as pure`;
    }
  }
}

const files = readdirSync(root, { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => path.join(root, name));
const problems = files.flatMap((file) => [...problemsIn(file)].map((text) => `${file} ${text}`));

for (const problem of problems) console.error(problem);
console.log(`Checked the imports of ${files.length} files: ${problems.length} problems.`);
process.exitCode = problems.length > 0 ? 1 : 0;
