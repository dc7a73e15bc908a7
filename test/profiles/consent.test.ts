import { expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { erase, fieldsOf, forGood, fromBrowser, identify, importRows, split } from './support.ts';

const ANA = 'ana@example.com';
const says = (email: boolean, timestamp?: string, who: object = { email: ANA }) =>
  identify(who, { consent: { email } }, timestamp);
const mayMail = async (baton, who = ANA) => (await fieldsOf(baton, who))['consent.email'];

test('only a later, dated, trusted grant lifts an opt-out', async () => {
  const baton = await startBaton();
  await baton.createAudience('out', 'FILTER profile.consent.email = false');
  await baton.track(says(false, '2027-02-01'));

  await baton.track(says(true, '2027-01-31'), says(true, '2027-02-01'));
  await fromBrowser(baton, says(true), says(true, '2027-02-02'));
  await importRows(baton, says(true));
  expect([await mayMail(baton), await baton.size('out')]).toEqual([false, 1]);

  await baton.track(says(true));
  expect([await mayMail(baton), await baton.size('out')]).toEqual([true, 0]);

  await fromBrowser(baton, says(false));
  expect(await mayMail(baton)).toBe(false);
});

test('each channel is its own, and absent until something is said', async () => {
  const baton = await startBaton();
  await baton.track(identify({ email: ANA }, { consent: { push: 'no', ads: true } }));
  const fields = await fieldsOf(baton, ANA);
  const channels = ['email', 'push', 'ads', 'web'].map((channel) => fields[`consent.${channel}`]);
  expect(channels).toEqual([undefined, false, true, undefined]);
});

test.each([
  ['Permanent', false],
  ['HardBounce', false],
  ['hard_bounce', false],
  ['PERMANENT_BOUNCE', false],
  ['BadEmailAddress', false],
  ['invalid_email', false],
  ['Transient', undefined],
  ['SoftBounce', undefined],
  ['Undetermined', undefined],
  ['blocked', undefined],
])('after a bounce of type %s, consent to email is %s', async (type, consent) => {
  const baton = await startBaton();
  await baton.track({ event: 'bounce', email: ANA, bounce: { type } });
  expect((await baton.profile(ANA)).fields['consent.email']).toBe(consent);
});

test('a bounce is hard unless it says otherwise, and belongs to its address', async () => {
  const baton = await startBaton();
  const bounce = { event: 'bounce', userId: 'ana', email: ANA, timestamp: '2027-02-01' };
  await baton.track({ ...bounce, bounce: { type: 'soft' } });
  await fromBrowser(baton, bounce);
  expect(await mayMail(baton)).toBeUndefined();

  await baton.track(bounce);
  expect(await mayMail(baton)).toBe(false);
  await baton.track(identify({ userId: 'ana', email: 'new@example.com' }));
  expect(await mayMail(baton)).toBeUndefined();
});

test('an opt-out survives a merge with an earlier grant', async () => {
  const baton = await startBaton();
  await baton.track(says(false, '2027-02-01'), says(true, '2027-01-01', { userId: 'ana' }));
  await baton.track(identify({ userId: 'ana', email: ANA }));
  expect(await mayMail(baton, 'ana')).toBe(false);
});

test("an opt-out reaches an address that is another profile's, and a grant does not", async () => {
  const baton = await startBaton();
  const ben = { userId: 'ben', email: ANA };
  await baton.track(identify({ userId: 'ana', email: ANA }), says(false, '2027-01-01', ben));
  await baton.track(says(true, '2027-02-01', ben));
  expect(await mayMail(baton)).toBe(false);
});

test('an opt-out stays with an address that is split off with no events of its own', async () => {
  const baton = await startBaton();
  await baton.track(says(false, '2027-01-01', { userId: 'ana', email: ANA }));
  await split(baton, ANA);
  await importRows(baton, identify({ email: ANA }));

  await forGood(baton, async () => expect(await mayMail(baton)).toBe(false));
});

test('an opt-out outlasts the erasure of the part of a split that stated it', async () => {
  const baton = await startBaton();
  await baton.track(
    identify({ email: ANA }),
    says(false, '2027-01-01', { userId: 'ana', email: ANA }),
  );
  await split(baton, ANA);
  await erase(baton, 'ana');

  await forGood(baton, async () => expect(await mayMail(baton)).toBe(false));
});

test('an opt-out survives an erasure, and a grant does not', async () => {
  const baton = await startBaton();
  await baton.track(identify({ email: ANA }, { consent: { email: false, ads: true } }));
  await erase(baton, ANA);
  await baton.clock.advance(1_000);
  await fromBrowser(baton, says(true));

  await forGood(baton, async () => {
    const fields = await fieldsOf(baton, ANA);
    expect([fields['consent.email'], fields['consent.ads']]).toEqual([false, undefined]);
  });
});
