// Preview, live membership, what a decision sees and a naive evaluator, over a real server's whole life.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EVERYONE_ID } from '../../src/domain/audience/managed.ts';
import { DAY_MS, HOUR_MS } from '../../src/domain/common/time.ts';
import { ProfileView } from '../../src/domain/profile/view.ts';
import { forEachRow } from '../../src/domain/rules/columns/bitset.ts';
import { printFilter } from '../../src/domain/rules/filter/print.ts';
import { launch, web } from '../decisions/support.ts';
import { TestBaton } from '../support/baton.ts';
import { identityOf } from '../support/client.ts';
import { TestClock } from '../support/clock.ts';
import { naiveMatches } from '../support/naive-rules.ts';
import { rules, rulesInputs, type Vocabulary } from '../support/rule-arbitraries.ts';

const RUNS = Number(process.env.AGREEMENT_RUNS ?? 8);
const SLUGS = ['one', 'two', 'three'];
const FIELDS = ['a', 'b', 'visitCount', 'totalSpent', 'lastSeen', 'scoreRecency', 'categories'];

const VOCABULARY: Vocabulary = {
  places: [
    ...[...FIELDS, 'email', 'm.k'].map((field) => ({ field })),
    { field: 'events', key: 'purchase' },
    { field: 'lastEvent', key: 'view' },
    { field: 'affinities', key: 'a' },
  ],
  maps: ['m', 'lastEvent', 'affinities'],
  audiences: [...SLUGS, 'smt_new'],
  texts: ['a', 'ab', '4', 'k'],
  numbers: [0, 0.2, 1, 4, 90],
  dates: ['now', 'now-1h', 'now-1d', 'now+36h', 'now-1w', 'now-1M', '2027-03-29'],
};

const oneOf = <T>(...values: T[]) => fc.constantFrom(...values);
const maybe = <T>(...values: T[]) => oneOf(undefined, ...values);
const trait = maybe<unknown>('a', 'ab', 4, true, null, ['a', 'k'], '2027-03-30T12:00:00Z');
const userId = oneOf('ana', 'ben', 'cy');

// A cookie and an email alone make profiles of their own, which a later event merges.
const event = fc.record({
  event: oneOf('view', 'purchase', 'identify', 'cart-add'),
  who: fc.oneof(
    fc.record({ _uid: oneOf('c1', 'c2', 'c3', 'c4') }),
    fc.record({ email: oneOf('x@example.com', 'y@example.com'), _uid: maybe('c1', 'c2') }),
    fc.record({ userId, _uid: maybe('c3', 'c4'), email: maybe('x@example.com') }),
  ),
  ageMs: oneOf(0, 0, HOUR_MS, DAY_MS, 6.5 * DAY_MS, 29 * DAY_MS),
  sessionId: maybe('s1', 's2'),
  item: maybe({ sku: 'a', category: 'a', value: 3 }, { sku: 'k', category: 'ab', value: 1 }),
  profile: fc.record({ a: trait, b: trait, m: maybe({ k: 4 }, { k: 'a', z: 1 }, null) }),
});

// Most random trees ask nothing that time changes, so rules that do are mixed in.
const timed = oneOf(
  'lastSeen > "now-1d"',
  'lastEvent.view BETWEEN "now-1w" AND "now-1h"',
  'AND (scoreRecency >= 90, NOT INCLUDE one)',
  'OR (affinities.a > 0.2, INCLUDE two)',
  'a < "now+0s"',
);
const definition = fc.oneof(
  rulesInputs(VOCABULARY),
  rules(VOCABULARY).map((rule) => ({ filter: printFilter(rule, (id) => id) })),
  timed.map((condition) => ({ filter: `FILTER ${condition}` })),
);

const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ track: fc.array(event, { minLength: 1, maxLength: 4 }) }) },
  { weight: 6, arbitrary: fc.record({ define: oneOf(...SLUGS), definition }) },
  { weight: 5, arbitrary: fc.record({ wait: oneOf(1_000, HOUR_MS, DAY_MS, 3 * DAY_MS) }) },
  { weight: 2, arbitrary: fc.record({ decide: userId }) },
  fc.record({ erase: userId }),
  fc.record({ split: oneOf('c1', 'c3') }),
  fc.record({ reopen: oneOf('restart', 'restart', 'rebuild') }),
);

const UPDATE =
  'mutation ($id: ID!, $rules: RulesInput) { updateAudience(id: $id, input: { rules: $rules }) { id } }';
const ERASE = 'mutation ($who: IdentityInput!) { eraseProfile(identity: $who) { id } }';
const SPLIT = 'mutation ($who: IdentityInput!) { splitProfile(identity: $who) { id } }';

async function take(baton: TestBaton, step) {
  const attempt = async (query: string, variables: object) => {
    const { errors = [] } = await baton.request(query, variables);
    expect(errors.map(({ extensions }) => extensions.code)).not.toContain('INTERNAL_SERVER_ERROR');
  };

  if (step.track) {
    const dated = ({ who, ageMs, ...rest }) => ({
      ...rest,
      ...who,
      timestamp: baton.clock.now() - ageMs,
    });
    await baton.track(...step.track.map(dated));
  }
  if (step.define) await attempt(UPDATE, { id: step.define, rules: step.definition });
  if (step.decide) await baton.decide(step.decide);
  if (step.erase) await attempt(ERASE, { who: identityOf(step.erase) });
  if (step.split) await attempt(SPLIT, { who: { key: '_uid', value: step.split } });
  if (step.wait) await baton.clock.advance(step.wait);
  if (step.reopen) await baton[step.reopen]();
}

/** Answers with how many audiences had some of the people, but not all. */
async function expectAgreement({ app, clock }: TestBaton): Promise<number> {
  const { membership, selection, profiles } = app.models;
  const { ruleEnv, viewSettings } = membership.plan;
  const everyone = profiles.people.between(0, profiles.people.rowCount);

  const isIn = (view: ProfileView, id: string) => {
    const subject = { field: view.field.bind(view), isMember: (other) => isIn(view, other) };
    return naiveMatches(app.catalog.audiences.get(id).rule, ruleEnv, subject, clock.now());
  };

  const rowsWhere = (holds) => everyone.filter(holds).map(({ row }) => row);

  // First, since asking for members finishes builds and fires timers, and a decision does neither.
  const decided = new Map(
    [...app.catalog.audiences.keys()].map((id) => [
      id,
      rowsWhere((profile) => membership.personNow(profile).isMember(id)),
    ]),
  );

  let telling = 0;
  for (const { id, slug, rule } of app.catalog.audiences.values()) {
    // So few buyers have no RFM thresholds, whereas a preview measures its own.
    if (slug.startsWith('baton_rfm_')) continue;
    const naive = rowsWhere((each) => isIn(new ProfileView(each, clock.now(), viewSettings), id));
    const live = (await membership.members(id)).toArray();
    const preview: number[] = [];
    forEachRow(await selection.rowsMatching(rule), (row) => preview.push(row));

    expect({ slug, live, preview }).toEqual({ slug, live: naive, preview: naive });
    expect({ slug, decided: decided.get(id) }).toEqual({ slug, decided: naive });
    if (SLUGS.includes(slug) && naive.length > 0 && naive.length < everyone.length) telling += 1;
  }
  expect((await membership.members(EVERYONE_ID)).size).toBe(everyone.length);
  return telling;
}

test('preview, live membership, decisions and a naive evaluator agree', async () => {
  let telling = 0;
  const lives = fc.array(step, { minLength: 30, maxLength: 50 });
  // Room for all columns, for a few at a time, and for none.
  const columnBytes = oneOf('100000000', '100000000', '5000000', '1');

  const property = fc.asyncProperty(lives, columnBytes, async (steps, bytes) => {
    const clock = new TestClock('2027-03-27T12:00:00Z');
    const baton = new TestBaton({ clock, env: { BATON_LIMIT_COLUMN_BYTES: bytes } });
    try {
      await baton.start();
      for (const slug of SLUGS) await baton.createAudience(slug, 'FILTER lastSeen > "now-1h"');
      const stages = [{ audience: 'two', experiences: [web('offer')] }];
      await launch(baton, 'sale', stages, { audience: 'one', holdoutPercent: 50 });
      for (const each of steps) {
        await take(baton, each);
        telling += await expectAgreement(baton);
      }
    } finally {
      await baton.dispose();
    }
  });

  await fc.assert(property, { seed: 5, numRuns: RUNS, endOnFailure: true });
  expect(telling).toBeGreaterThan(RUNS * 20);
}, 600_000);
