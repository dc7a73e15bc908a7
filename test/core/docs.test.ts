import { readdirSync, readFileSync } from 'node:fs';
import { LoneAnonymousOperationRule, parse, specifiedRules, validate } from 'graphql';
import { expect, test } from 'vitest';
import { schema } from '../../src/graphql/schema.ts';
import { startBaton } from '../support/baton.ts';

const PAGES = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);

// One example may show several operations.
const RULES = specifiedRules.filter((rule) => rule !== LoneAnonymousOperationRule);

function examplesIn(page: string): string[] {
  const blocks = readFileSync(page, 'utf8').matchAll(/^```graphql\n(.*?)^```/gms);
  return [...blocks].map(([, text]) => text);
}

test.each(PAGES.filter((page) => examplesIn(page).length > 0))(
  'the GraphQL in %s fits the schema',
  (page) => {
    const problems = examplesIn(page).flatMap((text) => validate(schema, parse(text), RULES));
    expect(problems.map(({ message }) => message)).toEqual([]);
  },
);

test.each(['docs/campaigns.md', 'docs/audiences.md'])(
  'the examples in %s run in order on an empty server',
  async (page) => {
    const baton = await startBaton();
    for (const text of examplesIn(page)) {
      expect((await baton.request(text)).errors, text).toBeUndefined();
    }
  },
);
