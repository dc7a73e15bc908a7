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
  'libphonenumber-js/max',
  'liquidjs',
  'htmlparser2',
  'node:crypto',
  'node:url',
  'lru-cache',
  'luxon',
  'i18n-iso-countries',
  'chevrotain',
  'croner',
  'fastest-levenshtein',
  'tldts',
  'zod',
];
const IMPURE_CALL = /\b(Date\.now|Math\.random|randomUUID|randomBytes|setTimeout)\(|new Date\(\)/;
const IMPORT = /(?:^import |\bfrom |\bimport\()'([^']+)'/gm;

// A use case or a kind of job names the services that it takes, and is never given the whole app.
const TAKES_ITS_SHARE = /^(app\/(?!open-app\.ts)|jobs\/kinds\/)/;

const root = process.argv[2] ?? 'src';
const nameOf = (file) => path.relative(root, file).replaceAll(path.sep, '/');
const layerOf = (file) => nameOf(file).split('/')[0];

function* problemsIn(file) {
  const layer = layerOf(file);
  const source = readFileSync(file, 'utf8');
  if (!LAYERS.includes(layer)) yield 'is in no known layer';
  if (layer === 'domain' && IMPURE_CALL.test(source)) yield 'reads the clock or a random source';

  for (const [, specifier] of source.matchAll(IMPORT)) {
    if (specifier.startsWith('.')) {
      const imported = path.join(path.dirname(file), specifier);
      const target = layerOf(imported);
      const allowed = LAYERS.slice(0, LAYERS.indexOf(layer) + 1);
      if (!allowed.includes(target)) yield `imports ${specifier}: ${layer} may not use ${target}`;
      if (nameOf(imported) === 'app/app.ts' && TAKES_ITS_SHARE.test(nameOf(file))) {
        yield 'imports App: name what it needs, from app/services.ts';
      }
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
