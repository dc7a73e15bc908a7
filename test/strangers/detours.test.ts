// Ways round the rules that take two steps, or many identifiers.
import { expect, test } from 'vitest';
import { launch, web } from '../decisions/support.ts';
import { erase, split } from '../profiles/support.ts';
import { ANA, shopWithAna } from './support.ts';

const nameHer = { event: 'view', email: ANA.email };
const refusal = { event: 'identify', profile: { consent: { email: false } } };

test('what a browser did before it named her counts no more than it would afterwards', async () => {
  const { baton, browser, fieldsOf } = await shopWithAna();
  await baton.graphql(`mutation { createComputedField(input: {
    name: "tier", formula: { aggregate: LATEST, value: "profile.plan", valueType: text }
  }) { id } }`);
  await baton.clock.advance(1_000);
  await browser('c1').send(
    { event: 'refund', transaction: { total: 400 } },
    { event: 'identify', profile: { plan: 'free' } },
    { event: 'view' },
  );
  await browser('c1').send(nameHer);

  const fields = await fieldsOf(ANA.email);
  expect(fields).toMatchObject({ totalSpent: 500, plan: 'gold', tier: 'gold', pageviewCount: 2 });
  expect(fields).not.toHaveProperty('totalRefunded');

  await baton.track({ event: 'identify', userId: ANA.userId, username: 'ana', passive: true });
  await split(baton, { key: 'username', value: 'ana' });
  expect(await fieldsOf(ANA.email)).toMatchObject({ totalSpent: 500, tier: 'gold' });
});

test.each(['before', 'after'])(
  'a browser that is held out %s it names her does not choose her arm',
  async (when) => {
    const { baton, browser } = await shopWithAna();
    const campaign = { holdoutPercent: 50 };
    await launch(baton, 'spring', [{ experiences: [web('hello')] }], campaign);
    const isHeldOut = async () =>
      (await baton.profile(ANA.email)).audiences.some(({ slug }) => slug === 'spring_holdout');
    const herArm = await isHeldOut();

    const browsers = Array.from({ length: 30 }, (_, n) => browser(`c${n}`));
    const pages = await Promise.all(browsers.map((each) => each.page()));
    const other = browsers[pages.findIndex(({ withheld }) => withheld.length > 0 !== herArm)];
    if (when === 'before') await other.claim('hello');
    await other.send(nameHer);
    await other.claim('hello');

    expect(await isHeldOut()).toBe(herArm);
    await baton.rebuild();
    expect(await isHeldOut()).toBe(herArm);
  },
);

test.each([
  ['addresses', (n: number) => ({ userId: 'one', email: `p${n}@example.com` })],
  ['user ids', (n: number) => ({ userId: `${n}`, email: 'one@example.com' })],
])('%s that Baton does not know yet count against the limit on opt-outs', async (_, named) => {
  const { browser } = await shopWithAna();
  const events = Array.from({ length: 50 }, (_, n) => ({ ...refusal, ...named(n) }));
  expect(await browser().send(...events)).toMatchObject({ message_count: 10, rejected_count: 40 });
});

test('naming someone who was erased does not let an old list describe them again', async () => {
  const { baton, browser, fieldsOf, startImport } = await shopWithAna();
  await erase(baton, ANA.email);
  await baton.clock.advance(1_000);
  await browser('c1').send(nameHer);

  const list = await startImport();
  await list.rows({ event: 'identify', email: ANA.email, profile: { firstName: 'Ana' } });
  expect(await fieldsOf(ANA.email)).not.toHaveProperty('firstName');
  await list.rows({ ...refusal, email: ANA.email });
  expect((await fieldsOf(ANA.email))['consent.email']).toBe(false);
});

test('a view stops growing after 50 identifiers, whether or not their people exist', async () => {
  const { baton, browser, settings } = await shopWithAna();
  await settings({ publicFields: ['pageviewCount'] });

  for (const email of [ANA.email, 'nobody@example.com']) {
    const visitor = browser(email);
    const others = Array.from({ length: 60 }, (_, n) => ({ userId: `${email}-${n}` }));
    const named = [{ email }, ...others, { email }, {}];
    await visitor.send(...named.map((who) => ({ event: 'view', ...who })));
    expect((await visitor.page()).user.pageviewCount).toBe(51);
  }
  await baton.rebuild();
  expect((await browser(ANA.email).page()).user.pageviewCount).toBe(51);
});
