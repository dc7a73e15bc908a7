import { describe, expect, test } from 'vitest';
import { readNumber } from '../../src/domain/channel/sms/reading.ts';
import { forGood, update } from '../profiles/support.ts';
import { ANA, BEN, MINUTE } from '../sends/shop.ts';
import { browserOf, tokenFor } from '../strangers/support.ts';
import { ONE, says, subscriber, THREE, TWO, textingShop } from './support.ts';

const YES = { consent: { sms: true } };
const living = (addressCountry: string) => ({ address: { addressCountry } });

test.for([
  ['+1 (415) 555-2671', [], ONE],
  ['(+47) 406 12 345', ['US'], THREE],
  ['+44 (0)7400 123456', [], TWO],
  ['07400 123456', ['GB'], TWO],
  ['0047 40612345', ['GB'], THREE],
  ['415-555-2671', ['US', 'CA'], ONE],
  ['07400 123456', ['US', 'GB'], TWO],
  ['4155552671', [], /no country/],
  ['4155552671', ['Atlantis'], /no country/],
  ['40612345', ['NO', 'DK'], /more than one/],
  ['07400 123456', ['US'], /not a valid/],
  ['+1 415 555', [], /not a valid/],
  ['+14155552671 or +14155552672', [], /not a valid/],
  ['4.15555E+09', ['US'], /not a valid/],
  ['020 7946 0958', ['GB'], /landline/],
  ['+1 415 555 2671 ext. 12', [], /landline/],
  ['+1 900 555 2671', [], /service number/],
] as const)('%s in %j is %s', ([typed, countries, expected]) => {
  const { number, problem } = readNumber(typed, countries);
  if (typeof expected === 'string') expect(number).toBe(expected);
  else expect([number, problem]).toEqual([undefined, expect.stringMatching(expected)]);
});

describe('a yes to texts', () => {
  test('is for the number that it came with, however that is spelled, and for no other', async () => {
    const shop = await textingShop();
    await shop.happen(subscriber(ANA, '07400 123456', living('United Kingdom')));
    const change = async (profile: object) => {
      await shop.pass(MINUTE);
      await shop.happen(says(ANA, profile));
      return shop.broadcast();
    };

    expect(await change({ cell: '+44 7400 123 456' })).toEqual([TWO]);
    expect(await change({ cell: ONE })).toEqual([]);
    await forGood(shop.baton, async () =>
      expect(await shop.phoneOf(ANA)).toMatchObject({ allowed: false, agreedForAnother: true }),
    );
    expect(await change(YES)).toEqual([ONE]);
    expect(await change({ consent: { sms: false } })).toEqual([]);
    // The yes for the third number does not revive those from before the no.
    expect(await change({ cell: THREE, ...YES })).toEqual([THREE]);
    expect(await change({ cell: TWO })).toEqual([]);

    await update(shop.baton, ANA, { profile: YES });
    expect(await shop.broadcast()).toEqual([TWO]);
  });

  test('does not pass to a later number, one from a merge, or the same digits in another country', async () => {
    const shop = await textingShop();
    const cid = 'cid@example.com';
    await shop.happen(
      says(ANA, { plan: 'gold', ...YES }),
      subscriber(BEN, ONE),
      subscriber(cid, '40612345', living('NO')),
    );
    await shop.pass(MINUTE);
    await shop.happen(
      says(ANA, { cell: TWO }),
      { event: 'identify', userId: 'ben', profile: { cell: '+14155552672' } },
      { event: 'login', userId: 'ben', email: BEN },
      says(cid, living('DK')),
    );

    expect(await shop.broadcast()).toEqual([]);
    expect((await shop.lastSendOf(BEN)).reason).toBe('The person has not opted in to sms.');
    expect((await shop.lastSendOf(cid)).reason).toMatch(/more than one of the person's countries/);
  });
});

describe('a stranger', () => {
  test('gives a known person no number, country or yes, though the person can', async () => {
    const shop = await textingShop();
    await shop.happen(
      says(ANA, { plan: 'gold' }),
      says(BEN, { plan: 'gold', cell: TWO }),
      subscriber('cid@example.com', '40612345'),
    );
    const browser = browserOf(shop.baton, 'stranger');
    await browser.send(subscriber(ANA, ONE), subscriber(BEN, TWO));
    await browserOf(shop.baton).send(says('cid@example.com', living('DK')));
    expect(await shop.broadcast()).toEqual([]);
    await expect(shop.sendCode(ANA)).rejects.toThrow('The person has no phone number.');

    const own = browserOf(shop.baton, 'own').with(await tokenFor(shop.baton, { email: ANA }));
    await own.send(subscriber(ANA, THREE));
    expect(await shop.broadcast()).toEqual([THREE]);
  });

  test('may sign up someone new, whose number is let go once a trusted source names them', async () => {
    const shop = await textingShop();
    await browserOf(shop.baton, 'a').send(subscriber(ANA, '415 555 2671', living('US')));
    await browserOf(shop.baton, 'b').send(says(BEN, { plan: 'gold', ...YES }));
    expect(await shop.broadcast()).toEqual([ONE]);
    expect(shop.baton.app.models.messages.untrustedMail.times).toHaveLength(1);

    const timestamp = '2020-01-01T00:00:00Z';
    await shop.happen({ event: 'login', email: ANA }, { ...says(BEN, { cell: TWO }), timestamp });
    await forGood(shop.baton, async () => {
      expect(await shop.phoneOf(ANA)).toEqual({ allowed: false });
      expect(await shop.broadcast()).toEqual([]);
    });
  });
});

test("a form's tick for texts needs a number, works with no address, and keeps its wording", async () => {
  const shop = await textingShop();
  const { baton } = shop;
  const formOf = (slug: string, name: string) => {
    const detail = { headline: 'Hi', fields: [{ name }], smsConsent: { label: 'Text me' } };
    const vehicle = { provider: 'web', tactic: 'CAPTURE_LEADS', detail };
    return baton.createExperience({ name: slug, slug, audience: 'all', vehicle });
  };
  await expect(baton.publish(await formOf('wrong', 'email'))).rejects.toThrow('ask for a phone');

  const consentForm = { experience: await formOf('texts', 'phone') };
  const profile = { plan: 'gold', phone: ONE, ...YES };
  await browserOf(baton, 'visitor').send({ event: 'identify', profile, consentForm });
  expect(await shop.broadcast()).toEqual([ONE]);
  const found = await baton.graphql(
    '{ profile(identity: { key: "_uid", value: "visitor" }) { grants { key form wording } } }',
  );
  expect(found.profile.grants).toEqual([{ key: 'sms', form: 'texts', wording: 'Text me' }]);
});
