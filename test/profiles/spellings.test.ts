import { expect, test } from 'vitest';
import { hashEmail } from '../../src/domain/activity/identifiers.ts';
import { HOUR, openShop, plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';

const UNICODE = 'a@bücher.example';
const PUNYCODE = 'a@xn--bcher-kva.example';
const BOTH_WAYS = [
  [UNICODE, PUNYCODE],
  [PUNYCODE, UNICODE],
];

const ERASE =
  'mutation ($value: String!) { eraseProfile(identity: { key: "email", value: $value }) { id } }';

const optOut = (email: string, more = {}) => ({
  event: 'identify',
  email,
  profile: { consent: { email: false } },
  ...more,
});

test.each([...BOTH_WAYS, [PUNYCODE, 'A@BU\u0308CHER.example']])(
  '%s is not mailed after an opt-out as %s',
  async (first, second) => {
    const { baton, launch, recipients } = await openShop();
    await baton.track(plan(first, 'gold'), plan('b@bücher.example', 'gold'));
    await baton.track(optOut(second));
    await launch('news');
    await baton.runJobs();

    expect(recipients()).toEqual(['b@xn--bcher-kva.example']);
    expect((await baton.profile(second)).identifiers).toEqual([{ key: 'email', value: first }]);
    expect((await baton.profile(first)).fields.emailHash).toBe(hashEmail(first));
  },
);

// One batch is screened before any of it is applied, so it logs both spellings, as release 0.1 did.
test.each(BOTH_WAYS)('a log with %s and %s holds one person', async (first, second) => {
  const { baton, launch, recipients } = await openShop();
  await launch('news');
  await baton.track(plan(first, 'gold'), plan(second, 'gold'));
  await baton.rebuild();
  await baton.runJobs();
  expect([await baton.size('all'), recipients().length]).toEqual([1, 1]);
  expect((await baton.profile(first)).fields.eventCount).toBe(2);

  await baton.graphql(ERASE, { value: second });
  await baton.rebuild();
  expect(await baton.size('all')).toBe(0);
});

test.each(BOTH_WAYS)('an opt-out as %s closes %s for another account', async (first, second) => {
  const baton = await startBaton();
  await baton.track(optOut(first, { userId: '1' }), plan(second, 'gold', { userId: '2' }));
  expect((await baton.profile('2')).fields['consent.email']).toBe(false);
});

test.each(BOTH_WAYS)('the erasure and the opt-out of %s hold for %s', async (first, second) => {
  const baton = await startBaton();
  await baton.track(optOut(first));
  const timestamp = new Date(baton.clock.now()).toISOString();
  await baton.graphql(ERASE, { value: second });
  await baton.clock.advance(HOUR);

  await baton.track(plan(second, 'gold', { timestamp }));
  expect(await baton.size('all')).toBe(0);
  await baton.track(plan(second, 'gold'));
  expect((await baton.profile(second)).fields['consent.email']).toBe(false);
});

test('a domain that is no valid one stays as it was sent', async () => {
  const baton = await startBaton();
  const emails = ['a@xn--a.example', 'a@bü/one.example', 'a@bü/two.example'];
  for (const email of emails) await baton.track(plan(email, 'gold'));
  for (const email of emails) expect((await baton.profile(email)).fields.email).toBe(email);
});
