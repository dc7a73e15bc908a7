import { readdirSync, readFileSync } from 'node:fs';
import { getIntrospectionQuery, Kind, parse, print, separateOperations } from 'graphql';
import { serverAudits } from 'graphql-http';
import { createClient } from 'graphql-ws';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import WebSocket from 'ws';
import { DEFAULT_LIMITS } from '../../src/domain/common/limits.ts';
import { QueryGuard } from '../../src/graphql/query-guard.ts';
import { QuerySize } from '../../src/graphql/query-size.ts';
import { ADMIN_KEY, TestBaton } from '../support/baton.ts';

const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join(' ');
const nested = (depth) =>
  `{ experience(id: "none") ${'{ after '.repeat(depth - 2)} { id } ${'}'.repeat(depth - 1)}`;
const aliased = (count) => `{ ${times(count, (index) => `a${index}: __typename`)} }`;
const PAGES = `query ($first: Int! = 1000) {
  profiles(first: $first) { nodes { timeline(first: $first) { nodes { __typename } } } }
}`;
const DOUBLING = times(40, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`);

const baton = new TestBaton();
beforeAll(() => baton.start());
afterAll(() => baton.dispose());

/** The first result or error. */
function askOverSocket(query, variables) {
  const client = createClient({
    url: `${baton.url.replace('http', 'ws')}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams: { authorization: ADMIN_KEY },
    retryAttempts: 0,
  });
  return new Promise((resolve) => {
    const error = (errors) => resolve({ errors });
    client.subscribe({ query, variables }, { next: resolve, error, complete() {} });
  });
}

describe.each([
  ['HTTP', (query, variables) => baton.request(query, variables)],
  ['a socket', askOverSocket],
])('over %s', (_transport, ask) => {
  const extensionsOf = async (query, variables?) =>
    (await ask(query, variables)).errors?.[0].extensions;

  test.each([
    ['nesting', 'queryDepth', nested(13)],
    ['nesting that would overflow the parser', 'queryDepth', nested(50_000)],
    ['aliases', 'queryAliases', aliased(101)],
    ['aliases in a fragment', 'queryAliases', `{ ...A ...A } fragment A on Query ${aliased(51)}`],
    ['one field repeated', 'queryFields', `{ ${'__typename '.repeat(1001)} }`],
    ['fragments that double', 'queryFields', `{ ...F0 } ${DOUBLING}`],
    ['fragments that nothing uses', 'queryFields', `{ __typename } ${DOUBLING}`],
    ['pages within pages', 'queryCost', PAGES],
  ])('%s: %s', async (_what, limit, query) => {
    expect(await extensionsOf(query)).toEqual({ code: 'LIMIT_EXCEEDED', limit });
  });

  test('a query at each limit is answered, and so is introspection', async () => {
    for (const query of [nested(12), aliased(100), getIntrospectionQuery()]) {
      expect(await extensionsOf(query)).toBeUndefined();
    }
  });

  test('a query that has passed is costed again with new variables', async () => {
    expect(await extensionsOf(PAGES, { first: 10 })).toBeUndefined();
    expect(await extensionsOf(PAGES, { first: 1000 })).toMatchObject({ limit: 'queryCost' });
  });

  test.each([
    ['{ me {', /Syntax Error/],
    ['{ ...A } fragment A on Query { ...A }', /within itself/],
    ['{ profiles(first: 2000000) { nodes { id } } }', /A page holds at most 1000/],
  ])('%s keeps its own error', async (query, message) => {
    expect((await ask(query, undefined)).errors[0].message).toMatch(message);
  });
});

test('the limits hold for a query in the URL, and for its length', async () => {
  const get = async (first) => {
    const search = new URLSearchParams({ query: PAGES, variables: JSON.stringify({ first }) });
    const headers = { 'content-type': 'application/json' };
    return (await baton.fetch(`/graphql?${search}`, { headers })).status;
  };
  expect([await get(10), await get(1000)]).toEqual([200, 413]);
  expect(await baton.refusal(`{ __typename } #${'x'.repeat(2 ** 20)}`)).toMatchObject({
    limit: 'queryBytes',
  });
});

test.each([
  ['{ me { name role } }', 3],
  ['{ profiles(first: 50) { totalCount nodes { id identifiers { key } } } }', 3 + 50 * 12],
  ['{ profiles { nodes { id } } }', 2 + 100],
  ['{ profiles(first: -5) { nodes { id } } }', 2],
])('%s costs %d', (query, cost) => {
  expect(new QuerySize(parse(query), {}, DEFAULT_LIMITS).queryCost).toBe(cost);
});

function textsIn(folder: string, pattern: RegExp): string[] {
  const files = readdirSync(folder, { recursive: true }).filter((name) =>
    /\.(tsx?|md)$/.test(name),
  );
  return files.flatMap((name) =>
    [...readFileSync(`${folder}/${name}`, 'utf8').matchAll(pattern)].map(([, text]) => text),
  );
}

test("the console's and the docs' queries are within the limits, at the largest page", () => {
  const definitions = textsIn('web/console', /\bgraphql\(\s*`(.*?)`/gs).flatMap(
    (text) => parse(text).definitions,
  );
  const fragments = definitions.filter(({ kind }) => kind === Kind.FRAGMENT_DEFINITION);
  const ofConsole = definitions
    .filter(({ kind }) => kind === Kind.OPERATION_DEFINITION)
    .map((operation) => ({ kind: Kind.DOCUMENT, definitions: [operation, ...fragments] }))
    .flatMap((document) => Object.values(separateOperations(document)).map(print));
  const ofDocs = textsIn('docs', /^```graphql\n(.*?)^```/gms);
  expect(ofConsole.length).toBeGreaterThan(50);
  expect(ofDocs.length).toBeGreaterThan(10);

  const guard = new QueryGuard(DEFAULT_LIMITS);
  for (const text of [...ofConsole, ...ofDocs]) {
    expect(() => guard.check(text, { first: DEFAULT_LIMITS.pageSize }), text).not.toThrow();
  }
});

describe('the audit of GraphQL over HTTP', () => {
  const audits = serverAudits({
    url: () => `${baton.url}/graphql`,
    fetchFn: (url, init) =>
      fetch(url, { ...init, headers: { ...init?.headers, authorization: `Bearer ${ADMIN_KEY}` } }),
  });

  test.each(audits.filter(({ name }) => name.startsWith('MUST')))('$name', async ({ fn }) => {
    const { status, reason } = await fn();
    expect(status, reason).toBe('ok');
  });
});
