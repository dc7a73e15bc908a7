import { readdirSync, readFileSync } from 'node:fs';
import { LoneAnonymousOperationRule, parse, specifiedRules, validate } from 'graphql';
import { expect, test } from 'vitest';
import { schema } from '../../src/graphql/schema.ts';
import { startBaton } from '../support/baton.ts';

const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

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

test.each(['docs/messages/campaigns.md', 'docs/people/audiences.md'])(
  'the examples in %s run in order on an empty server',
  async (page) => {
    const baton = await startBaton();
    for (const text of examplesIn(page)) {
      expect((await baton.request(text)).errors, text).toBeUndefined();
    }
  },
);

test("the API page's first query gives its answer on the demo, where other pages' examples run too", async () => {
  const baton = await startBaton({ env: { BATON_DEMO: '1' } });
  const page = readFileSync('docs/api/graphql.md', 'utf8');
  const [, body] = /-d '(.*)'/.exec(page);
  const [, answer] = /^```json\n(.*?)^```/ms.exec(page);
  expect({ data: await baton.graphql(JSON.parse(body).query) }).toEqual(JSON.parse(answer));

  const [{ id: decision }] = (await baton.graphql(examplesIn('docs/messages/decisions.md')[0]))
    .decide;
  for (const text of ['docs/messages/decisions.md', 'docs/results/results.md'].flatMap(
    examplesIn,
  )) {
    expect((await baton.request(text, { decision })).errors, text).toBeUndefined();
  }
});
