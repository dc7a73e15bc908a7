import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { noteOutcome } from '../../src/app/decisions/outcomes.ts';
import { findRehearsal } from '../../src/app/journeys/rehearsal/rehearsals.ts';
import { decisions, orphan, outcome, uid } from '../decisions/support.ts';
import { journeyShop, on, order, send, wait } from '../journeys/support.ts';
import { ANA, BEN, DAY, HOUR, openShop, plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';

const CY = 'cy@example.com';
const PREVIEW = `query ($rules: RulesInput!) {
  previewAudience(rules: $rules) {
    size filter warnings
    rules { ruleSets { rules { did { event filter atLeast atMost withinDays of { experience } } } } }
  }
}`;
const UPDATE =
  'mutation ($id: ID!, $rules: RulesInput) { updateAudience(id: $id, input: { rules: $rules }) { id } }';

const did = (input: object) => ({ ruleSets: [{ rules: [{ did: input }] }] });
const preview = async (baton, rules: string | object) =>
  (await baton.graphql(PREVIEW, { rules: typeof rules === 'string' ? { filter: rules } : rules }))
    .previewAudience;
const tent = (email: string, id: string, more = {}) =>
  order(email, id, { item: { sku: 'TENT' }, ...more });
const hiddenCells = ({ app }) =>
  app.models.profiles.people
    .between(0, 100)
    .flatMap(({ facts }) => [...facts].filter(([name]) => name.startsWith('#')));

async function emailsIn(baton, id: string): Promise<string[]> {
  const { audience } = await baton.graphql(
    `{ audience(id: "${id}") { members { nodes { fields } } } }`,
  );
  return audience.members.nodes.map(({ fields }) => fields.email).sort();
}

describe('a did rule', () => {
  const BOUGHT_AND_SILENT = {
    event: 'purchase',
    filter: 'FILTER item.sku = "TENT"',
    withinDays: 30,
    notFollowedBy: { event: 'open' },
  };

  test('finds who bought a tent lately and opened no mail since, as events and time go by', async () => {
    const baton = await startBaton();
    const ago = (days: number) => ({ timestamp: baton.clock.now() - days * DAY });
    await baton.track(
      tent(ANA, 'A', ago(29)),
      { event: 'open', email: ANA, ...ago(29) },
      tent(BEN, 'B', ago(5)),
      tent(CY, 'C', ago(31)),
    );
    await baton.createAudience('silent', did(BOUGHT_AND_SILENT));
    expect(await emailsIn(baton, 'silent')).toEqual([ANA, BEN]);

    const { explainMembership, backtest } = await baton.graphql(
      `query ($asOf: DateTime!, $rules: RulesInput) {
        explainMembership(audience: "silent", identity: { key: "email", value: "${BEN}" }) {
          rules { sentence }
        }
        backtest(asOf: $asOf, rules: $rules) { size }
      }`,
      {
        asOf: new Date(ago(10).timestamp).toISOString(),
        rules: did({ event: 'purchase', withinDays: 20 }),
      },
    );
    expect(explainMembership.rules.at(-1).sentence).toBe(
      'has the event "purchase" where item.sku = "TENT" at least once in the last 30 days not followed by the event "open": yes, found 1 or more',
    );
    expect(backtest.size).toBe(1);

    await baton.track({ event: 'open', email: BEN, ...ago(4) });
    expect(await emailsIn(baton, 'silent')).toEqual([ANA]);
    await baton.clock.advance(DAY - 1);
    expect(await emailsIn(baton, 'silent')).toEqual([ANA]);
    await baton.clock.advance(1);
    expect(await emailsIn(baton, 'silent')).toEqual([]);
  });

  test('is previewed with a warning of an event or a path that was never seen', async () => {
    const baton = await startBaton();
    await baton.track(tent(ANA, 'A'), { event: 'custom', name: 'Quiz done', email: BEN, score: 0 });
    const warningsOf = async (rule: string) => (await preview(baton, `FILTER ${rule}`)).warnings;

    expect(
      await warningsOf(
        'DID "purchase" WHERE (AND (item.sku = "MAP", timestamp > "now-1d", email = "a@b.c")) FOLLOWED BY "Quiz done" WHERE (score > 3)',
      ),
    ).toEqual([]);
    expect(await warningsOf('DID "Quiz dnoe" WHERE (score > 3) AT MOST 0')).toEqual([
      'Nobody has had the event "Quiz dnoe" yet.',
    ]);
    expect(await warningsOf('DID "purchase" WHERE (score > 3) NOT FOLLOWED BY "open"')).toEqual([
      'No "purchase" event has had a value for "score" yet.',
      'Nobody has had the event "open" yet.',
    ]);
  });

  test('prints as FilterQL that reads back the same', async () => {
    const baton = await startBaton();
    await orphan(baton, 'offer');
    const whole = {
      ...BOUGHT_AND_SILENT,
      atLeast: 2,
      atMost: 5,
      followedBy: { event: 'click' },
      followedByOf: { experience: 'offer' },
    };
    const built = await preview(baton, did(whole));

    expect(built.filter).toBe(
      'FILTER DID "purchase" WHERE (item.sku = "TENT") AT LEAST 2 AT MOST 5 WITHIN 30 DAYS FOLLOWED BY "click" OF EXPERIENCE offer NOT FOLLOWED BY "open"',
    );
    expect(await preview(baton, built.filter)).toEqual(built);
    expect((await preview(baton, 'filter did "view" at most 0')).rules.ruleSets[0].rules).toEqual([
      { did: { event: 'view', filter: null, atLeast: 0, atMost: 0, withinDays: null, of: null } },
    ]);
    expect((await preview(baton, 'FILTER AND (did = 1\nDID "a"\nwithin.at > 2)')).filter).toBe(
      'FILTER AND (did = 1, DID "a", within.at > 2)',
    );
  });

  test('is refused with the place and the cause', async () => {
    const baton = await startBaton();
    await orphan(baton, 'offer');
    const refusal = async (rules: object) => {
      const { errors } = await baton.request(PREVIEW, { rules });
      return `${errors[0].extensions.field.replace('rules.ruleSets.0.rules.0.', '')}: ${errors[0].message}`;
    };
    const of = { experience: 'offer' };
    const cases: [object, RegExp][] = [
      [did({ event: ' ' }), /^did.event: Give an event/],
      [did({ event: 'view', atMost: 0 }), /^did.atMost: .*"never"/],
      [did({ event: 'view', withinDays: 0 }), /^did.withinDays: /],
      [did({ event: 'view', of }), /^did.event: .*delivered, open, click/],
      [did({ event: 'open', of: { journey: 'offer' } }), /^did.of.journey: /],
      [did({ event: 'open', of: {} }), /^did.of: Name one/],
      [did({ event: 'a', followedBy: { event: 'b', filter: 'x' } }), /^did.followedBy.filter: /],
      [did({ event: 'a', filter: 'FILTER DID "b"' }), /^did.filter: .*cannot ask about others/],
      [did({ event: 'purchase', filter: 'FILTER transaction.cancelled' }), /cancelled order/],
      [{ filter: 'FILTER DID "a" WITHIN 3 WEEKS' }, /Expected DAYS or DAY .* column 25/],
      [{ filter: 'FILTER DID "a" AT LEAST 1.5' }, /whole number, in the DID at line 1, column 8/],
      [{ filter: 'FILTER DID "open" OF BROADCAST gone' }, /^rules.filter: .*gone/],
    ];
    for (const [rules, expected] of cases) expect(await refusal(rules)).toMatch(expected);
  });

  test('keeps a few hidden times, outside the limit on computed fields, until no rule needs them', async () => {
    const baton = await startBaton({ env: { BATON_LIMIT_COMPUTED_FIELDS: '1' } });
    await baton.createAudience('a', 'FILTER DID "view" AT LEAST 3 WITHIN 9 DAYS');
    await baton.createAudience('b', 'FILTER DID "view" WITHIN 9 DAYS FOLLOWED BY "login"');
    const at = (event: string, n: number) => ({
      event,
      email: ANA,
      timestamp: baton.clock.now() - n * HOUR,
    });
    await baton.track(at('login', 0), ...Array.from({ length: 50 }, (_, n) => at('view', n + 1)));

    expect([await baton.size('a'), await baton.size('b')]).toEqual([1, 1]);
    expect(
      hiddenCells(baton)
        .map(([, cell]) => cell.entries.size)
        .sort(),
    ).toEqual([1, 1, 3]);
    const shown = [
      await baton.profile(ANA),
      await baton.graphql('{ profileFields(first: 1000) { nodes { name } } }'),
      await (await baton.fetch('/api/segment/a')).json(),
    ];
    expect(JSON.stringify(shown)).not.toContain('#did');
    expect(shown[2].data.segment_ql).toContain('DID "view" AT LEAST 3 WITHIN 9 DAYS FROM user');

    for (const id of 'ab') await baton.graphql(UPDATE, { id, rules: { filter: 'FILTER *' } });
    await baton.app.models.profiles.backfill.catchUp();
    expect(hiddenCells(baton)).toEqual([]);
  });

  test('moves and mails nobody wrongly while its history is being read', async () => {
    const shop = await openShop();
    const { baton } = shop;
    await baton.track(tent(ANA, 'A'), plan(BEN, 'free'), tent(CY, 'C'));
    await shop.launch('come-back');
    const { membership, profiles } = baton.app.models;
    const entered: number[] = [];
    const { id } = (await baton.graphql('{ audience(id: "gold") { id } }')).audience;
    membership.watch([id]);
    membership.changes.add((changes) => {
      entered.push(...changes.filter((each) => each.audienceId === id).map((c) => c.row));
    });

    const sweep = vi.spyOn(profiles.backfill, 'catchUp');
    const gate = withResolvers();
    sweep.mockImplementation(() => gate.promise);
    onTestFinished(() => gate.resolve());
    await baton.graphql(UPDATE, { id, rules: { filter: 'FILTER NOT DID "purchase"' } });
    await baton.track({ event: 'view', email: ANA });
    await baton.createAudience('other', 'FILTER *');
    expect(await baton.size('other')).toBe(3);

    expect([membership.isBuilding(id), entered]).toEqual([true, []]);
    const { data } = await (await baton.fetch(`/api/entity/user/email/${CY}`)).json();
    expect(data.segments).not.toContain('gold');

    sweep.mockRestore();
    gate.resolve();
    await baton.runJobs();
    expect(await emailsIn(baton, 'gold')).toEqual([BEN]);
    await baton.runJobs();
    expect([entered.length, shop.recipients()]).toEqual([1, [BEN]]);
  });

  test("goes by an unproven browser's own events", async () => {
    const baton = await startBaton();
    await baton.createAudience('buyers', 'FILTER DID "purchase"');
    await orphan(baton, 'thanks', { audience: 'buyers' });
    await baton.track(tent(ANA, 'A'));
    const browser = await baton.as('WRITE');
    const collect = (event: object) =>
      browser.fetch('/collect/json/web', { method: 'POST', body: JSON.stringify(event) });

    await collect({ event: 'view', _uid: 'c1', email: ANA });
    expect(await baton.decide(uid('c1'))).toEqual([]);
    await collect(tent(ANA, 'B', { _uid: 'c1' }));
    expect(await baton.decide(uid('c1'))).toEqual(['thanks']);
  });
});

function withResolvers() {
  let resolve = () => {};
  const promise = new Promise<void>((done) => {
    resolve = done;
  });
  return { promise, resolve };
}

/** How many runs of a rehearsal took each path of the branch `b`. */
async function rehearsedPaths(baton) {
  const { rehearseJourney } = await baton.graphql(
    'mutation { rehearseJourney(id: "trip", from: "2027-01-01T00:00:00Z", to: "2100-01-01T00:00:00Z") { id } }',
  );
  await findRehearsal(baton.app, SYSTEM, rehearseJourney.id).ended;
  const { rehearsal } = await baton.graphql(
    `{ rehearsal(id: "${rehearseJourney.id}") { counts { steps { id paths } } } }`,
  );
  return rehearsal.counts.steps.find(({ id }) => id === 'b').paths;
}

describe('a rule on messages and journeys', () => {
  test('counts what was delivered and clicked of one experience, which then cannot be deleted', async () => {
    const baton = await startBaton();
    await baton.track(plan(ANA, 'free'), plan(BEN, 'free'), plan(CY, 'free'));
    await orphan(baton, 'offer');
    await baton.createAudience('ignored', {
      filter:
        'FILTER DID "delivered" OF EXPERIENCE offer NOT FOLLOWED BY "click" OF EXPERIENCE offer',
    });
    const [[shown]] = [await decisions(baton, ANA), await decisions(baton, BEN)];
    await baton.clock.advance(HOUR);
    await outcome(baton, shown.id, 'CLICK');
    await baton.track({ event: 'click', email: BEN });

    const clicked = 'FILTER DID "click" OF EXPERIENCE offer';
    expect((await preview(baton, clicked)).size).toBe(1);
    await baton.createAudience('clicked', clicked);
    expect([await emailsIn(baton, 'ignored'), await emailsIn(baton, 'clicked')]).toEqual([
      [BEN],
      [ANA],
    ]);
    await baton.graphql('mutation { unpublishExperience(id: "offer") { id } }');
    const { errors } = await baton.request('mutation { deleteExperience(id: "offer") { id } }');
    expect(errors[0].message).toBe('"offer" is used by audience "ignored", audience "clicked".');
  });

  test("tells who is in a journey, who was, and who got its mail, but counts no machine's open", async () => {
    const shop = await journeyShop();
    const { baton } = shop;
    await shop.journey({ steps: [send('hello'), wait('w', DAY)] });
    await shop.happen({ event: 'register', email: ANA }, plan(CY, 'free'));
    const events = ['open-run', 'run', 'delivered', 'open'];
    for (const each of events)
      await baton.createAudience(each, `FILTER DID "${each}" OF JOURNEY trip`);
    await shop.pass(DAY);
    await shop.happen({ event: 'register', email: BEN });

    await noteOutcome(baton.app, (await shop.sendsOf(ANA))[0].id, 'machineOpen');
    await noteOutcome(baton.app, (await shop.sendsOf(BEN))[0].id, 'open');
    const members = () => Promise.all(events.map((each) => emailsIn(baton, each)));
    const expected = [[BEN], [ANA, BEN], [ANA, BEN], [BEN]];
    expect(await members()).toEqual(expected);
    const previews = events.map((each) => preview(baton, `FILTER DID "${each}" OF JOURNEY trip`));
    expect((await Promise.all(previews)).map(({ size }) => size)).toEqual([1, 2, 2, 1]);
    await baton.rebuild();
    expect(await members()).toEqual(expected);

    await shop.act('stop');
    const { errors } = await baton.request('mutation { deleteJourney(id: "trip") { id } }');
    expect(errors[0].extensions.code).toBe('IN_USE');
    expect(await emailsIn(baton, 'open-run')).toEqual([]);
  });

  test('does not start a journey again when its own run ends', async () => {
    const shop = await journeyShop();
    await shop.draft({ trigger: { audience: 'gold' }, reentry: 'AFTER_EXIT', steps: [send('m')] });
    const filter = 'FILTER AND (plan = "gold", NOT DID "open-run" OF JOURNEY trip)';
    await shop.baton.graphql(UPDATE, { id: 'gold', rules: { filter } });
    await shop.act('publish');
    await shop.happen(plan(ANA, 'gold'));
    await shop.pass(HOUR);

    expect(await shop.endingsOf(ANA)).toEqual(['FINISHED']);
  });

  test("counts a journey's own runs in its rehearsal as it does live", async () => {
    const shop = await journeyShop();
    await shop.journey({ trigger: on('login'), reentry: 'AFTER_EXIT', steps: [send('m')] });
    await shop.act('stop');
    const person = { filter: 'FILTER DID "run" OF JOURNEY trip AT LEAST 2' };
    const cases = [{ person, steps: [send('again')] }];
    const branch = { cases, otherwise: [send('first')] };
    await shop.republish({ steps: [wait('w', HOUR), { id: 'b', branch }] });
    for (let visit = 0; visit < 3; visit++) {
      await shop.happen({ event: 'login', email: ANA });
      await shop.pass(DAY);
    }

    expect(shop.subjectsTo(ANA)).toEqual(['first', 'again', 'again']);
    expect(await rehearsedPaths(shop.baton)).toEqual([2, 1]);
  });

  test('steers a branch in a rehearsal, live, and in a run of an older version', async () => {
    const shop = await journeyShop();
    const { baton } = shop;
    const cases = [{ person: { filter: 'FILTER DID "view" WITHIN 1 DAY' }, steps: [send('keen')] }];
    const steps = [wait('w', HOUR), { id: 'b', branch: { cases, otherwise: [send('cold')] } }];
    const visit = (email: string) => [
      { event: 'view', email },
      { event: 'login', email },
    ];
    await shop.happen(...visit(ANA), { event: 'login', email: BEN });
    await shop.pass(2 * HOUR);
    await shop.draft({ trigger: on('login'), reentry: 'AFTER_EXIT', steps });

    expect(await rehearsedPaths(baton)).toEqual([1, 1]);

    await shop.act('publish');
    await shop.happen({ event: 'login', email: ANA }, { event: 'login', email: BEN });
    await shop.pass(HOUR);
    await shop.happen(...visit(CY));
    await shop.republish({ steps: [send('new')] });
    await shop.pass(HOUR);
    expect([ANA, BEN, CY].map(shop.subjectsTo)).toEqual([['keen'], ['cold'], ['keen']]);
  });
});
