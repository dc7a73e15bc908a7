// Long work gives way to other work, or is refused. How long anything waits is for bench/stalls.ts.
import { text as textOf } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Feed } from '../../src/app/feed.ts';
import { DEFAULT_LIMITS } from '../../src/domain/common/limits.ts';
import { sortInSteps } from '../../src/domain/common/steps.ts';
import { renderDetail } from '../../src/domain/content/detail.ts';
import { Work } from '../../src/domain/content/work.ts';
import { globMatcher } from '../../src/domain/rules/pattern.ts';
import { jsonBody } from '../../src/http/long-json.ts';
import { Portions } from '../../src/projections/portions.ts';
import { atOnce } from '../../src/projections/slices.ts';
import { paced, SLICE_MS } from '../../src/store/pacing.ts';
import { startBaton } from '../support/baton.ts';

const SEED = { seed: 20_270_301 };

const time = { turn: 0, ms: 0 };

/** Counts the event loop's turns, and gives the test the clock by which slices are timed. */
function sliceByHand() {
  vi.spyOn(performance, 'now').mockImplementation(() => time.ms);
  const count = () => {
    time.turn += 1;
    next = setImmediate(count);
  };
  let next = setImmediate(count);
  onTestFinished(() => clearImmediate(next));
}

const mostAtOnce = (turns: number[]) =>
  Math.max(...turns.map((turn) => turns.filter((each) => each === turn).length));

test('pieces of long work take a turn each, in the order in which they came', async () => {
  sliceByHand();
  const piece = () => {
    time.ms += SLICE_MS;
    return time.turn;
  };
  const turns = await Promise.all(Array.from({ length: 8 }, () => paced(piece)));
  expect(mostAtOnce(turns)).toBe(1);
  expect(turns).toEqual(turns.toSorted((a, b) => a - b));
});

test('after a piece that overruns its slice, requests have a whole turn before the next', async () => {
  sliceByHand();
  const piece = () => {
    time.ms += 10 * SLICE_MS;
    return time.turn;
  };
  const turns = await Promise.all(Array.from({ length: 4 }, () => paced(piece)));
  const gaps = turns.slice(1).map((turn, index) => turn - turns[index]);
  expect(Math.min(...gaps)).toBeGreaterThan(1);
});

test('a batch starts with one person, and light ones after them share the turn', async () => {
  sliceByHand();
  const events = Array.from({ length: 21 }, (_, n) => ({ stream: n, position: 'a', metadata: {} }));
  async function runsAt(msEach) {
    const runs = [];
    await new Portions('').apply(events, async ({ length }) => {
      time.ms += length * msEach;
      runs.push({ length, turn: time.turn });
    });
    return [runs.map(({ length }) => length), mostAtOnce(runs.map(({ turn }) => turn))];
  }
  expect(await runsAt(0.01)).toEqual([[1, 4, 16], 3]);
  expect(await runsAt(20)).toEqual([Array(21).fill(1), 1]);
});

test('many subscribers share a slice of each turn', async () => {
  sliceByHand();
  const turns = [];
  const read = async () => {
    const feed = new Feed(
      () => () => {},
      DEFAULT_LIMITS,
      () => {},
      { replay: [1, 2, 3] },
    );
    for await (const item of feed) {
      time.ms += SLICE_MS / 4;
      turns.push(time.turn);
      if (item === 3) return;
    }
  };
  await Promise.all(Array.from({ length: 20 }, read));
  expect([turns.length, mostAtOnce(turns)]).toEqual([60, 4]);
});

test('a subscriber is dropped by the bytes that wait, and not by those that were read', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_SUBSCRIPTION_BACKLOG_BYTES: '50000' } });
  const subscription = await baton.subscribe('subscription { activity { entry { type } } }');
  const large = { event: 'view', userId: 'ana', note: 'x'.repeat(20_000) };

  for (let round = 0; round < 4; round++) {
    await baton.track(large);
    expect((await subscription.next()).data.activity.entry.type).toBe('view');
  }
  await baton.track(large, large, large);
  expect((await subscription.next()).errors[0].extensions).toEqual({
    code: 'LIMIT_EXCEEDED',
    limit: 'subscriptionBacklogBytes',
  });
});

test('a long history is whole and in order, in a timeline and in an export', async () => {
  const baton = await startBaton();
  const minutes = Array.from({ length: 2_500 }, (_, n) => (n * 7) % 2_500);
  const timeOf = (minute) => new Date(Date.UTC(2027, 0, 1, 0, minute)).toISOString();
  await baton.track(
    ...minutes.map((n) => ({ event: 'view', userId: 'ana', timestamp: timeOf(n) })),
  );

  const ana = 'identity: { key: "userId", value: "ana" }';
  const { profile, exportProfile } = await baton.graphql(
    `{ exportProfile(${ana}) profile(${ana}) { timeline(first: 2) { totalCount nodes { at } } } }`,
  );
  expect(profile.timeline).toEqual({
    totalCount: 2_500,
    nodes: [{ at: timeOf(2_499) }, { at: timeOf(2_498) }],
  });
  expect(exportProfile.timeline.map(({ at }) => at)).toEqual(minutes.map((_, n) => timeOf(n)));
});

test('sorting and writing JSON in steps give what they give at once', async () => {
  const items = fc.sample(fc.nat(50), { ...SEED, numRuns: 5_000 }).map((key, n) => ({ key, n }));
  const byKey = (a, b) => a.key - b.key;
  expect(atOnce(sortInSteps(items, byKey))).toEqual(items.toSorted(byKey));

  const answer = { none: undefined, data: { 'a"': [...items, undefined], b: { items }, c: null } };
  expect(await textOf(jsonBody(answer))).toBe(`${JSON.stringify(answer)}\n`);
});

test('a pattern matches what the same regular expression does', () => {
  const PIECES = {
    a: 'a',
    '/': '/',
    '😀': '😀',
    '?': '.',
    '[a-b]': '[a-b]',
    '[!a]': '[^a]',
    '*a': '[^/]*a',
    '%?': '[^/]*.',
    '**b': '.*b',
  };
  const pieces = fc.array(fc.constantFrom(...Object.keys(PIECES)), { maxLength: 6 });
  const text = fc.string({ unit: fc.constantFrom('a', 'b', '/', '😀', '\n'), maxLength: 8 });
  // The start takes the rest across the border between two words of the state.
  const start = fc.constantFrom(0, 29, 31, 32, 62).map((length) => 'c'.repeat(length));

  const property = fc.property(
    start,
    pieces,
    fc.array(text, { minLength: 20 }),
    (head, parts, texts) => {
      const expression = new RegExp(`^${head}${parts.map((part) => PIECES[part]).join('')}$`, 'su');
      const matches = globMatcher(head + parts.join(''));
      for (const each of texts) expect(matches(head + each)).toBe(expression.test(head + each));
    },
  );
  fc.assert(property, { ...SEED, numRuns: 500 });
});

test.each([
  ['a loop', { a: '{% for i in (1..2000) %}{% endfor %}' }],
  ['a filter of a long list', { a: '{{ (1..9000) | where_exp: "i", "false" }}' }],
  [
    'searches of a long list',
    { a: '{% for i in (1..50) %}{% if list contains 0 %}{% endif %}{% endfor %}' },
  ],
  ['many short templates', { a: Array(20).fill('{% for i in (1..100) %}{% endfor %}') }],
])('the steps of %s count towards one limit', (_name, detail) => {
  const scope = { list: Array(5_000).fill(1) };
  const render = (steps) => renderDetail(detail, { scope, now: 0, work: new Work(steps) });
  const facts = expect.objectContaining({ code: 'LIMIT_EXCEEDED', limit: 'templateSteps' });

  expect(() => render(1_000)).toThrow(expect.objectContaining({ facts }));
  expect([render(5_000).a].flat().join('')).toBe('');
});
