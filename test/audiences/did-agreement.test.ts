// A did rule's preview, live membership, decision and backtest, against a count of what was sent.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { get } from '../../src/domain/catalog/lookup.ts';
import { DAY_MS, HOUR_MS, toIso } from '../../src/domain/common/time.ts';
import { forEachRow } from '../../src/domain/rules/columns/bitset.ts';
import { imported, undo } from '../import/support.ts';
import { ERASE, fromBrowser, importRows, SPLIT, uid } from '../profiles/support.ts';
import { TestBaton } from '../support/baton.ts';
import { FILTERS, naiveDid } from '../support/naive-did.ts';

const RUNS = Number(process.env.AGREEMENT_RUNS ?? 2);
const SLUGS = ['one', 'two', 'three', 'four', 'five'];
const NAMES = ['ana', 'ben', 'cy'];

const oneOf = <T>(...values: T[]) => fc.constantFrom(...values);
const maybe = <T>(...values: T[]) => oneOf(undefined, ...values);
const name = oneOf('purchase', 'purchase', 'view', 'view', 'open', 'quiz', 'refund');

// A person's user id and address are two profiles, until an event names both.
const event = fc.record({
  event: name,
  who: oneOf(...NAMES),
  by: fc.oneof({ weight: 30, arbitrary: oneOf('userId', 'email') }, oneOf('both')),
  ageMs: oneOf(
    0,
    0,
    1,
    HOUR_MS,
    DAY_MS,
    DAY_MS,
    2 * DAY_MS - 1,
    3 * DAY_MS,
    7 * DAY_MS,
    40 * DAY_MS,
  ),
  channel: maybe('web', 'shop'),
  items: fc.array(fc.record({ sku: oneOf('a', 'b'), value: oneOf(3, 8) }), { maxLength: 2 }),
  orderId: maybe('1', '2', '3'),
  cancelled: oneOf(undefined, undefined, undefined, undefined, true, false),
});

const match = fc.record({ event: name, filter: maybe(undefined, ...Object.keys(FILTERS)) });
const follower = fc.oneof(fc.constant(undefined), match);
const did = fc
  .record({
    match,
    times: oneOf([1], [1], [2], [3], [0, 0], [0, 1], [1, 1], [2, 3]),
    withinDays: maybe(undefined, 0.5, 2, 7, 30),
    followedBy: follower,
    notFollowedBy: follower,
  })
  .map(({ match, times: [atLeast, atMost], ...rest }) => ({ ...match, atLeast, atMost, ...rest }));

const events = fc.array(event, { minLength: 3, maxLength: 12, size: 'max' });
const step = fc.oneof(
  { weight: 8, arbitrary: fc.record({ track: events }) },
  { weight: 5, arbitrary: fc.record({ define: oneOf(...SLUGS), did }) },
  { weight: 6, arbitrary: fc.record({ wait: oneOf(1, HOUR_MS, DAY_MS / 2, DAY_MS, 5 * DAY_MS) }) },
  { weight: 2, arbitrary: fc.record({ undated: event }) },
  { weight: 2, arbitrary: fc.record({ backtest: did, ago: oneOf(0, DAY_MS, 4 * DAY_MS) }) },
  fc.record({ reopen: oneOf('restart', 'rebuild') }),
);

const UPDATE =
  'mutation ($id: ID!, $rules: RulesInput) { updateAudience(id: $id, input: { rules: $rules }) { filter } }';
const BACKTEST =
  'query ($asOf: DateTime!, $rules: RulesInput) { backtest(asOf: $asOf, rules: $rules) { size } }';
const rulesOf = (did: object) => ({ ruleSets: [{ rules: [{ did }] }] });

class Life {
  readonly baton = new TestBaton();
  /** How many rules held for some of the people, but not all. */
  telling = 0;
  private readonly sent: any[] = [];
  private readonly dids = new Map<string, object>();

  async take(step) {
    const { baton } = this;
    if (step.track) {
      await baton.track(...step.track.map((each) => this.note(each, true)));
    }
    if (step.undated) await importRows(baton, this.note(step.undated, false));
    if (step.define) await this.define(step.define, step.did);
    if (step.wait) await baton.clock.advance(step.wait);
    if (step.backtest) await this.expectBacktest(step.backtest, baton.clock.now() - step.ago);
    if (step.reopen) await baton[step.reopen]();
  }

  /** Every other definition goes through FilterQL. */
  async define(id: string, did: object) {
    const { updateAudience } = await this.baton.graphql(UPDATE, { id, rules: rulesOf(did) });
    if (this.sent.length % 2 === 0) await this.baton.graphql(UPDATE, { id, rules: updateAudience });
    this.dids.set(id, did);
  }

  async expectAgreement() {
    const { app, clock } = this.baton;
    const { membership, profiles } = app.models;
    const people = this.people();

    for (const [slug, did] of this.dids) {
      const { id } = get(app.catalog, 'audiences', slug);
      const rowsWhere = (holds) => people.filter(holds).map(({ profile }) => profile.row);
      const naive = rowsWhere(({ sent }) => naiveDid(did, sent, clock.now()));

      for (const { profile } of people) await profiles.backfill.catchUpWith(() => profile);
      const decided = rowsWhere(({ profile }) => membership.personNow(profile).isMember(id));
      const { live, preview } = await this.rowsOf(slug);

      const expected = { did, decided: naive, live: naive, preview: naive };
      expect({ did, decided, live, preview }).toEqual(expected);
      if (naive.length > 0 && naive.length < people.length) this.telling += 1;
    }
  }

  async expectPreviewsToBeLive() {
    for (const [slug, did] of this.dids) {
      const { live, preview } = await this.rowsOf(slug);
      expect({ did, rows: preview }).toEqual({ did, rows: live });
    }
  }

  private async rowsOf(slug: string) {
    const { catalog, models } = this.baton.app;
    const { id, rule } = get(catalog, 'audiences', slug);
    const live = (await models.membership.members(id)).toArray();
    const preview: number[] = [];
    forEachRow(await models.selection.rowsMatching(rule), (row) => preview.push(row));
    return { live, preview };
  }

  private async expectBacktest(did: object, time: number) {
    const members = this.people()
      .map(({ sent }) => sent.filter(({ at }) => at <= time))
      .filter((sent) => sent.length > 0 && naiveDid(did, sent, time));
    const variables = { asOf: toIso(time), rules: rulesOf(did) };
    const { backtest } = await this.baton.graphql(BACKTEST, variables);
    expect({ did, size: backtest.size }).toEqual({ did, size: members.length });
  }

  private people() {
    const { people } = this.baton.app.models.profiles;
    return people.between(0, people.rowCount).map((profile) => {
      const values = profile.identifiers.map(({ value }) => value);
      const isOwn = ({ userId, email }) => values.includes(userId) || values.includes(email);
      return { profile, sent: this.sent.filter(isOwn) };
    });
  }

  note({ who, by, ageMs, orderId, cancelled, ...rest }, isDated: boolean) {
    const at = this.baton.clock.now() - (isDated ? ageMs : 0);
    const status = rest.event === 'purchase' && cancelled !== undefined && { cancelled };
    const event = {
      ...rest,
      ...(by !== 'email' && { userId: who }),
      ...(by !== 'userId' && { email: `${who}@example.com` }),
      ...(['purchase', 'refund'].includes(rest.event) && { transaction: { orderId, ...status } }),
      messageId: `m${this.sent.length}`,
      timestamp: isDated ? at : undefined,
    };
    this.sent.push({ ...event, at });
    return rest.event === 'quiz' ? { ...event, event: 'custom', name: 'quiz' } : event;
  }
}

async function living(dids: object[], live: (life: Life) => Promise<void>) {
  const life = new Life();
  try {
    await life.baton.start();
    for (const [index, slug] of SLUGS.entries()) {
      await life.baton.createAudience(slug, 'FILTER *');
      await life.define(slug, dids[index]);
    }
    await live(life);
  } finally {
    await life.baton.dispose();
  }
}

const firstDids = fc.array(did, { minLength: SLUGS.length, maxLength: SLUGS.length });

test('previews, live membership, decisions and backtests of did agree with a naive count', async () => {
  let telling = 0;
  const lives = fc.array(step, { minLength: 35, maxLength: 45 });

  const property = fc.asyncProperty(firstDids, lives, (dids, steps) =>
    living(dids, async (life) => {
      for (const each of steps) {
        await life.take(each);
        await life.expectAgreement();
      }
      telling += life.telling;
    }),
  );

  await fc.assert(property, { seed: 22, numRuns: RUNS, endOnFailure: true });
  expect(telling).toBeGreaterThan(RUNS * 30);
}, 600_000);

const rough = fc.oneof(
  { weight: 5, arbitrary: fc.record({ browse: events, cookie: oneOf('c1', 'c2', 'c3') }) },
  { weight: 3, arbitrary: fc.record({ track: events }) },
  { weight: 3, arbitrary: fc.record({ define: oneOf(...SLUGS), did }) },
  { weight: 2, arbitrary: fc.record({ wait: oneOf(HOUR_MS, DAY_MS) }) },
  { weight: 2, arbitrary: fc.record({ load: events }) },
  fc.record({ undo: fc.constant(true) }),
  fc.record({ erase: oneOf(...NAMES) }),
  fc.record({ split: oneOf('c1', 'c2') }),
);

test("they agree with each other through strangers' events, undone imports, splits and erasures", async () => {
  const lives = fc.array(rough, { minLength: 20, maxLength: 30 });

  const property = fc.asyncProperty(firstDids, lives, (dids, steps) =>
    living(dids, async (life) => {
      const { baton } = life;
      const imports: string[] = [];
      let hasErased = false;
      const noted = (all, more = {}) => all.map((each) => ({ ...life.note(each, true), ...more }));

      for (const step of steps) {
        await life.take(step);
        if (step.browse) await fromBrowser(baton, ...noted(step.browse, { _uid: step.cookie }));
        // An import cannot bring back someone who was erased.
        if (step.load && !hasErased) imports.push(await imported(baton, ...noted(step.load)));
        hasErased ||= step.erase !== undefined;
        if (step.undo && imports.length > 0) await undo(baton, imports.pop());
        if (step.erase) await baton.request(ERASE, { who: { key: 'userId', value: step.erase } });
        if (step.split) await baton.request(SPLIT, { who: uid(step.split) });
        await life.expectPreviewsToBeLive();
      }
    }),
  );
  await fc.assert(property, { seed: 22, numRuns: RUNS, endOnFailure: true });
}, 600_000);
