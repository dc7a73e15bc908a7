import { expect, test, vi } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { createAudience } from '../../src/domain/audience/commands.ts';
import { DAY_MS, HOUR_MS } from '../../src/domain/common/time.ts';
import { launch, web } from '../decisions/support.ts';
import { startBaton } from '../support/baton.ts';
import { audience, memberIds, person, preview, purchase, redefine } from './support.ts';

const crowd = (count: number) => Array.from({ length: count }, (_, n) => person(`p${n}`, { n }));
const CHANGES = 'subscription ($id: ID!) { membershipChanged(audience: $id) { entered at } }';

test('a buyer leaves Prospects in the same update, and is offered its experience no more', async () => {
  const baton = await startBaton();
  await baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
  await baton.createAudience('prospects', {
    ruleSets: [{ rules: [{ audience: 'buyers', excluded: true }] }],
  });
  await baton.publish(await baton.createExperience({ name: 'Offer', audience: 'prospects' }));
  await baton.track(person('ana'));
  expect(await baton.decide('ana')).toEqual(['offer']);

  const updates: string[][] = [];
  baton.app.models.membership.watch(baton.app.catalog.audiences.keys());
  baton.app.models.membership.changes.add((changes) => {
    const slugOf = (id: string) => baton.app.catalog.audiences.get(id).slug;
    updates.push(changes.map(({ audienceId, entered }) => `${slugOf(audienceId)} ${entered}`));
  });
  await baton.track(purchase('ana'));

  expect(updates).toEqual([expect.arrayContaining(['buyers true', 'prospects false'])]);
  expect(await baton.size('prospects')).toBe(0);
  expect(await baton.decide('ana')).toEqual([]);
});

test('a window passes in silence and across a restart, with one exit', async () => {
  const baton = await startBaton();
  await baton.createAudience('viewers', 'FILTER lastEvent.view > "now-7d"');
  await baton.track({ event: 'view', userId: 'ana' });
  await baton.restart();
  const changes = await baton.subscribe(CHANGES, { id: 'viewers' });

  await baton.clock.moveTo('2027-03-08T11:59:00Z');
  expect(await baton.size('viewers')).toBe(1);
  await baton.clock.moveTo('2027-03-08T12:01:00Z');
  expect(await baton.size('viewers')).toBe(0);
  await baton.clock.advance(DAY_MS);
  await baton.track({ event: 'view', userId: 'ana' });

  expect(
    [await changes.next(), await changes.next()].map(({ data }) => data.membershipChanged),
  ).toEqual([
    { entered: false, at: '2027-03-08T12:01:00.000Z' },
    { entered: true, at: '2027-03-09T12:01:00.000Z' },
  ]);
});

test("a date alone is that whole day in the account's zone", async () => {
  const baton = await startBaton();
  await baton.track(
    person('early', { renewal: '2027-01-15T02:00:00Z' }),
    person('late', { renewal: '2027-01-16T02:00:00Z' }),
  );
  const rule = { field: 'renewal', operator: 'BETWEEN', value: ['2027-01-15', '2027-01-15'] };
  await baton.createAudience('renewing', { ruleSets: [{ rules: [rule] }] });
  expect(await memberIds(baton, 'renewing')).toEqual(['early']);

  await baton.graphql(
    'mutation { updateSettings(input: { timeZone: "America/New_York" }) { timeZone } }',
  );
  expect(await memberIds(baton, 'renewing')).toEqual(['late']);
});

test.each([0, 1])(
  'of a deletion and an attachment at once, one is refused (%i first)',
  async (first) => {
    const baton = await startBaton();
    await baton.createAudience('gold', 'FILTER plan = "gold"');
    await baton.createCampaign({ name: 'Spring', audience: 'all', stages: [{ name: 'One' }] });
    const rivals = [
      'mutation { deleteAudiences(ids: ["gold"]) }',
      'mutation { updateStage(id: "one", input: { audience: "gold" }) { id } }',
    ];

    const replies = await Promise.all(
      [rivals[first], rivals[1 - first]].map((each) => baton.request(each)),
    );
    const codes = replies.flatMap(({ errors = [] }) =>
      errors.map(({ extensions }) => extensions.code),
    );
    expect(codes).toEqual([expect.stringMatching(/IN_USE|NOT_FOUND/)]);

    const { campaign } = await baton.graphql(
      '{ campaign(id: "spring") { stages { audience { deletedAt } } } }',
    );
    expect(campaign.stages[0].audience?.deletedAt ?? null).toBeNull();
  },
);

test('the work follows the profiles and the fields that changed', async () => {
  const baton = await startBaton();
  await baton.track(...crowd(2_000));
  const { membership } = baton.app.models;
  const workOf = async (plan: string) => {
    await membership.catchUp();
    const before = membership.evaluations;
    await baton.track(...Array.from({ length: 10 }, (_, n) => person(`p${n}`, { plan })));
    await baton.clock.advance(1_000);
    return membership.evaluations - before;
  };
  const managedAlone = await workOf('silver');
  expect(managedAlone).toBeLessThanOrEqual(10 * membership.plan.byId.size);

  await baton.createAudience('gold', 'FILTER plan = "gold"');
  await baton.createAudience('high', 'FILTER n > 1000');
  expect(await workOf('gold')).toBe(managedAlone + 10);
  expect(await baton.size('gold')).toBe(10);

  await baton.restart();
  expect(await baton.size('gold')).toBe(10);
  expect(baton.app.models.membership.evaluations).toBe(0);
});

test('an event that repeats a category wakes no audience on categories', async () => {
  const baton = await startBaton();
  const { membership } = baton.app.models;
  const workOf = async (category: string) => {
    await membership.catchUp();
    const before = membership.evaluations;
    await baton.track({ event: 'view', userId: 'ana', item: { sku: 'x', category } });
    return membership.evaluations - before;
  };
  await workOf('Tents');
  const without = await workOf('Tents');

  await baton.createAudience('skiers', 'FILTER categories INTERSECTS ("Skis")');
  expect(await workOf('Tents')).toBe(without);
  expect(await workOf('Skis')).toBe(without + 1);
  expect(await baton.size('skiers')).toBe(1);
});

test('a timer wakes the audiences that time can change, and those that include them', async () => {
  const baton = await startBaton();
  await baton.track({ event: 'view', userId: 'ana', profile: { plan: 'gold' } });
  const { membership } = baton.app.models;
  const workOfADay = async () => {
    await membership.catchUp();
    const before = membership.evaluations;
    await baton.clock.advance(DAY_MS);
    await membership.catchUp();
    return membership.evaluations - before;
  };
  await baton.createAudience('viewers', 'FILTER lastEvent.view > "now-30d"');
  await baton.createAudience('gold_viewers', 'FILTER AND (plan = "gold", INCLUDE viewers)');
  const withoutGold = await workOfADay();
  expect(withoutGold).toBeGreaterThan(0);

  await baton.createAudience('gold', 'FILTER plan = "gold"');
  expect(await workOfADay()).toBe(withoutGold);

  await baton.clock.advance(30 * DAY_MS);
  expect([await baton.size('gold'), await baton.size('gold_viewers')]).toEqual([1, 0]);
});

test("a campaign's segments come from other audiences, and cost nothing until they are watched", async () => {
  const baton = await startBaton();
  await baton.track(...crowd(100));
  await baton.createAudience('high', 'FILTER n >= 50');
  await baton.createAudience('top', 'FILTER n >= 90');
  const { membership, profiles } = baton.app.models;
  const workOf = async (n: number) => {
    await membership.catchUp();
    const before = membership.evaluations;
    await baton.track(person('p0', { n }));
    return membership.evaluations - before;
  };
  const alone = await workOf(1);

  const scans = vi.spyOn(profiles.people, 'between');
  const stages = [{ experiences: [web('plain')] }, { audience: 'top', experiences: [web('vip')] }];
  await launch(baton, 'sale', stages, { audience: 'high' });
  const sizes = async () => [await baton.size('plain_target'), await baton.size('vip_target')];
  expect(await sizes()).toEqual([40, 10]);
  expect([await workOf(95), await sizes()]).toEqual([alone, [40, 11]]);

  const changes = await baton.subscribe(CHANGES, { id: 'plain_target' });
  expect(await workOf(60)).toBeGreaterThan(alone);
  expect((await changes.next()).data.membershipChanged.entered).toBe(true);
  await redefine(baton, 'top', 'FILTER n >= 89');
  expect(await sizes()).toEqual([40, 11]);
  expect((await changes.next()).data.membershipChanged.entered).toBe(false);
  expect(scans).not.toHaveBeenCalled();
});

test('a build holds up only those who ask about it, and follows events and edits meanwhile', async () => {
  const baton = await startBaton();
  await baton.track(...crowd(3_000));
  const { app } = baton;
  const { membership } = app.models;
  const rules = { filter: 'FILTER n >= 1000' };
  const [{ subject: id }] = (await app.change(SYSTEM, createAudience({ name: 'high', rules })))
    .events;

  expect((await membership.members('all')).size).toBe(3_000);
  expect(await audience(baton, 'high', 'building')).toEqual({ building: true });

  const built = membership.members(id);
  await baton.createAudience('low', 'FILTER AND (n < 2000, NOT INCLUDE high)');
  await baton.track(
    person('p0', { n: 5_000 }),
    person('p2999', { n: 1 }),
    person('new', { n: 1_500 }),
  );
  await built;
  expect([await baton.size('high'), await baton.size('low')]).toEqual([2_001, 1_000]);

  await redefine(baton, 'high', 'FILTER n >= 10');
  await baton.restart();
  expect(await audience(baton, 'low', 'size building')).toEqual({ size: 10, building: false });
});

test('an audience expires on time, but not while it is in use, and says so', async () => {
  const baton = await startBaton();
  await baton.track(person('ana'));
  await baton.graphql(`mutation {
    createAudience(input: { name: "Sale", expiresAt: "2027-03-02T00:00:00Z", rules: { filter: "FILTER *" } }) { id }
  }`);
  await baton.createAudience('outer', 'FILTER INCLUDE sale');
  const state = () =>
    audience(
      baton,
      'sale',
      'size expiredAt expiryBlockedBy { name } log(first: 1) { nodes { message isError } }',
    );

  await baton.clock.advance(DAY_MS);
  expect(await state()).toMatchObject({
    size: 1,
    expiryBlockedBy: [{ name: 'outer' }],
    log: { nodes: [{ isError: true, message: expect.stringContaining('audience "outer"') }] },
  });

  await baton.graphql('mutation { deleteAudiences(ids: ["outer"]) }');
  await baton.clock.advance();
  await baton.restart();
  expect(await state()).toMatchObject({ size: 0, expiredAt: '2027-03-02T12:00:00.000Z' });

  await baton.track(person('ben'));
  await baton.graphql('mutation { updateAudience(id: "sale", input: { expiresAt: null }) { id } }');
  expect(await baton.size('sale')).toBe(2);
});

test('a cart that is not empty is abandoned from an hour to seven days on', async () => {
  const baton = await startBaton();
  const item = { sku: 'tea', value: 4 };
  await baton.track(
    ...['listed', 'emptied', 'bought'].map((userId) => ({ event: 'cart-add', userId, item })),
    { event: 'checkout', userId: 'valued', cart: { totalValue: 50 } },
    { event: 'cart-remove', userId: 'emptied', item },
    purchase('bought'),
  );

  const seen = [];
  for (const ms of [HOUR_MS / 2, HOUR_MS, 6 * DAY_MS, DAY_MS]) {
    await baton.clock.advance(ms);
    seen.push(await memberIds(baton, 'baton_abandoned_cart'));
  }
  expect(seen).toEqual([[], ['listed', 'valued'], ['listed', 'valued'], []]);
});

test('a cycle is refused with its path', async () => {
  const baton = await startBaton();
  await baton.createAudience('a', 'FILTER *');
  await baton.createAudience('b', 'FILTER INCLUDE a');
  await expect(redefine(baton, 'a', 'FILTER NOT INCLUDE b')).rejects.toThrow(/a.+ → .+b.+ → .+a/);
});

test('a preview gives the size, the share and samples, of nobody too', async () => {
  const baton = await startBaton();
  expect(await preview(baton, 'FILTER *')).toMatchObject({
    size: 0,
    total: 0,
    share: 0,
    samples: [],
  });

  await baton.track(...crowd(200));
  const { samples, ...counts } = await preview(baton, 'FILTER AND (n >= 150, NOT nope = 1)');
  expect(counts).toEqual({
    size: 50,
    total: 200,
    share: 0.25,
    warnings: [expect.stringContaining('nope')],
  });
  expect(samples.map(({ fields }) => fields.n)).toEqual([
    150, 155, 160, 165, 170, 175, 180, 185, 190, 195,
  ]);
});

test('an explanation gives each rule, its value, and the audiences in it', async () => {
  const baton = await startBaton();
  await baton.track(person('ana', { plan: 'gold' }), purchase('ana', 25));
  const buyers = await baton.createAudience('buyers', 'FILTER totalSpent > 20');
  const rules = [
    { field: 'plan', operator: 'EQUALS', value: 'gold' },
    { audience: 'buyers', excluded: true },
  ];
  await baton.createAudience('prospects', { ruleSets: [{ rules }] });

  const query = `query ($who: String!) {
    explainMembership(audience: "prospects", identity: { key: "userId", value: $who }) {
      member rules { depth matched excluded field value audienceId sentence }
    }
  }`;
  expect((await baton.graphql(query, { who: 'ana' })).explainMembership).toMatchObject({
    member: false,
    rules: [
      { depth: 0, matched: false },
      { depth: 1, matched: false },
      { depth: 2, matched: true, field: 'plan', value: 'gold' },
      { depth: 2, matched: true, excluded: true, audienceId: buyers },
      { depth: 3, value: 25, sentence: 'totalSpent is greater than 20: yes, totalSpent is 25' },
    ],
  });
  expect(await baton.refusal(query, { who: 'nobody' })).toMatchObject({
    code: 'NOT_FOUND',
    field: 'identity',
  });
});
