// Turns schema.graphql into the types of the console's operations, and validates each of them.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { minifyIntrospection, outputIntrospectionFile } from '@gql.tada/internal/introspection';
import {
  buildSchema,
  introspectionFromSchema,
  NoUnusedFragmentsRule,
  parse,
  Source,
  specifiedRules,
  validate,
} from 'graphql';
import { filesUnder } from './fingerprint.js';

const DOCUMENT = /\bgraphql\(\s*`([^`]*)`/g;

const schema = buildSchema(readFileSync('schema.graphql', 'utf8'));

const introspection = minifyIntrospection(introspectionFromSchema(schema));
mkdirSync('.generated', { recursive: true });
writeFileSync(
  '.generated/schema.d.ts',
  outputIntrospectionFile(introspection, { fileType: '.d.ts', shouldPreprocess: true }),
);

// All in one document, so that fragments are found and every name has to be unique.
const definitions = filesUnder('web/console').flatMap((file) =>
  [...readFileSync(file, 'utf8').matchAll(DOCUMENT)].flatMap(
    ([, body]) => parse(new Source(body, file)).definitions,
  ),
);
const rules = specifiedRules.filter((rule) => rule !== NoUnusedFragmentsRule);
const problems = validate(schema, { kind: 'Document', definitions }, rules);

for (const { source, message } of problems) console.error(`${source?.name}: ${message}`);
process.exitCode = problems.length > 0 ? 1 : 0;
