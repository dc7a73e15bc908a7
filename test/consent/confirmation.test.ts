import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { erase } from '../history/support.ts';
import { ANA, BEN, DAY, HOUR } from '../sends/shop.ts';
import { startBaton, WRITE_KEY } from '../support/baton.ts';
import { openTopicShop, says, submit } from './support.ts';

const SUBJECT = 'Confirm your subscription';

/** A stranger's form, with its box ticked. Answers with the reply. */
async function signUp(baton, email: string, profile: object = {}, more: object = {}) {
  const event = { event: 'identify', email, profile: { consent: { email: true }, ...profile } };
  const request = { method: 'POST', body: JSON.stringify({ ...event, ...more }) };
  const response = await baton.withKey(WRITE_KEY).fetch('/collect/json/default', request);
  const reply = JSON.stringify([response.status, (await response.json()).data]);
  await baton.runJobs();
  return reply;
}

test('where opt-in is required, the press of the button is the grant, and keeps its proof', async () => {
  const { baton, settings, launch, subjectsTo, linkTo, consentOf, grantsOf } =
    await openTopicShop();
  await settings({ optInChannels: ['email'] });
  await baton.createAudience('subscribed', 'FILTER consent.email = true');
  await launch('welcome', { audience: 'subscribed' });
  const detail = {
    headline: 'Join',
    consent: { label: 'Mail me' },
    topics: [{ topic: 'offers', label: 'Deals' }],
  };
  await baton.createExperience({
    name: 'Box',
    vehicle: { provider: 'web', tactic: 'CAPTURE_LEADS', detail },
  });

  const consent = { email: true, offers: true };
  await signUp(baton, ANA, { consent }, { consentForm: { experience: 'box', wording: 'Forged' } });
  const link = linkTo(ANA, 'confirm');
  expect(await (await fetch(link)).text()).toContain('<li>Offers</li>');
  expect([subjectsTo(ANA), await consentOf(ANA), await grantsOf(ANA)]).toEqual([[SUBJECT], {}, []]);

  await baton.clock.advance(HOUR);
  await submit(link);
  expect(await submit(link)).toContain('You are subscribed');
  await baton.runJobs();
  await baton.rebuild();
  await baton.runJobs();
  expect([subjectsTo(ANA), await consentOf(ANA)]).toEqual([[SUBJECT, 'welcome'], consent]);

  const proof = {
    method: 'CONFIRMATION',
    form: 'Box',
    askedAt: '2027-03-01T12:00:00.000Z',
    at: '2027-03-01T13:00:00.000Z',
  };
  const grants = [
    { ...proof, key: 'offers', wording: 'Deals' },
    { ...proof, key: 'email', wording: 'Mail me' },
  ];
  const who = `identity: { key: "email", value: "${ANA}" }`;
  expect(await grantsOf(ANA)).toEqual(grants);
  expect((await baton.graphql(`{ exportProfile(${who}) }`)).exportProfile.grants).toMatchObject(
    grants,
  );

  await baton.graphql(`mutation { eraseProfile(${who}) { id } }`);
  await baton.runJobs(HOUR);
  await baton.track({ event: 'login', email: ANA });
  expect([await grantsOf(ANA), await consentOf(ANA)]).toEqual([[], {}]);
  expect((await fetch(baton.url + new URL(link).pathname, { method: 'POST' })).status).toBe(410);
});

test("a known person's answers apply only at the press, and the reply is the same for anyone", async () => {
  const { baton, recipients, linkTo } = await openTopicShop();
  await baton.track(says(ANA, { email: false }), says(BEN, {}));
  const replies = [];
  for (const email of [ANA, BEN, 'new@example.com']) {
    replies.push(await signUp(baton, email, { firstName: 'Ann' }));
  }
  expect(new Set(replies).size).toBe(1);
  expect(recipients()).toEqual([ANA]);
  expect((await baton.profile(ANA)).fields).not.toHaveProperty('firstName');

  await submit(linkTo(ANA, 'confirm'));
  expect((await baton.profile(ANA)).fields).toMatchObject({
    firstName: 'Ann',
    'consent.email': true,
  });
});

test("the mail can be edited, keeps its link, and holds no visitor's text", async () => {
  const { baton, sendgrid, settings } = await openTopicShop();
  await settings({ optInChannels: ['email'] });
  await baton.graphql('mutation { prepareConfirmationMail { problem } }');
  const edit = `mutation ($detail: JSON) {
    updateExperience(id: "sign_up_confirmation", input: { vehicle: { detail: $detail } }) { id } }`;
  const detail = { subject: 'Hi{{ firstName }}', from: 'shop@example.com' };
  expect(await baton.refusal(edit, { detail: { ...detail, text: 'No link' } })).toMatchObject({
    field: 'vehicle.detail',
  });
  await baton.graphql(edit, {
    detail: { ...detail, text: '{{ data.confirmUrl }} {{ data.answers }}' },
  });

  await signUp(baton, ANA, { firstName: 'Prize', lastName: 'Prize' });
  expect(sendgrid.mails.map(({ subject }) => subject)).toEqual(['Hi']);
  expect(JSON.stringify(sendgrid.mails)).not.toContain('Prize');
});

test('an address gets one a day, within the hourly ceiling, and none once it has bounced', async () => {
  const env = { BATON_LIMIT_UNTRUSTED_MAILS_PER_HOUR: '1' };
  const { baton, settings, recipients } = await openTopicShop({ env });
  await settings({ optInChannels: ['email'] });
  await baton.track({ event: 'bounce', email: 'gone@example.com' });
  for (const email of ['gone@example.com', ANA, ANA, BEN, BEN]) await signUp(baton, email);
  expect(recipients()).toEqual([ANA]);

  await baton.runJobs(HOUR);
  expect(recipients()).toEqual([ANA, BEN]);
  await baton.runJobs(DAY - HOUR);
  for (const email of [BEN, ANA]) await signUp(baton, email);
  await baton.runJobs(2 * HOUR);
  expect(recipients()).toEqual([ANA, ANA, BEN]);
});

test('a link is void after a later opt-out, and after a week', async () => {
  const { baton, linkTo, consentOf } = await openTopicShop();
  await baton.track(says(ANA, { email: false }), says(BEN, { email: false }));
  for (const email of [ANA, BEN]) await signUp(baton, email);

  await baton.clock.advance(HOUR);
  await baton.track(says(ANA, { email: false }));
  expect(await submit(linkTo(ANA, 'confirm'))).toContain('This link has expired');
  await baton.clock.advance(7 * DAY);
  expect(await submit(linkTo(BEN, 'confirm'))).toContain('This link has expired');
  expect([await consentOf(ANA), await consentOf(BEN)]).toEqual([
    { email: false },
    { email: false },
  ]);
});

test('a sign-up waits for a connection, and the cause is told', async () => {
  const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
  const { sendgrid } = await openTopicShop();
  const problem = async () =>
    (await baton.graphql('{ confirmationMail { problem } }')).confirmationMail.problem;
  await baton.track(says(ANA, { email: false }));
  await signUp(baton, ANA);
  expect(await problem()).toContain('No connection can send the confirmation mail');

  await baton.restart();
  await baton.createConnection('sendgrid', { ...sendgrid.settings, from: 'shop@example.com' });
  await baton.runJobs();
  expect([await problem(), sendgrid.mails.map(({ subject }) => subject)]).toEqual([
    null,
    [SUBJECT],
  ]);
});

test('a second form that day gets its mail a day later, if it asks for more', async () => {
  const { baton, settings, recipients, linkTo, consentOf } = await openTopicShop();
  await settings({ optInChannels: ['email'] });
  await signUp(baton, ANA);
  await submit(linkTo(ANA, 'confirm'));
  await baton.runJobs(HOUR);
  for (const _ of [1, 2]) await signUp(baton, ANA, { consent: { offers: true } });
  await baton.restart();
  await baton.runJobs(22 * HOUR);
  expect(recipients()).toEqual([ANA]);

  await baton.runJobs(HOUR);
  await baton.rebuild();
  await baton.runJobs(DAY + HOUR);
  expect(recipients()).toEqual([ANA, ANA]);
  await submit(baton.url + new URL(linkTo(ANA, 'confirm')).pathname);
  expect(await consentOf(ANA)).toEqual({ email: true, offers: true });
});

test('someone who confirms, leaves and signs up again in one day gets a new link', async () => {
  const { baton, linkTo, consentOf } = await openTopicShop();
  for (const _ of [1, 2]) {
    await baton.track(says(ANA, { email: false }));
    await signUp(baton, ANA);
    await submit(linkTo(ANA, 'confirm'));
    await baton.runJobs(HOUR);
  }
  await baton.runJobs(DAY);
  await submit(linkTo(ANA, 'confirm'));
  expect(await consentOf(ANA)).toEqual({ email: true });
});

test('a pause outranks an earlier form, in a rebuild and at its link', async () => {
  const { baton, recipients, linkTo, consentOf } = await openTopicShop();
  const pause = { emailPausedUntil: '2027-05-01T00:00:00.000Z' };
  await baton.track(says(ANA, {}), says(BEN, {}));
  await signUp(baton, ANA);
  await signUp(baton, BEN, { consent: { offers: true } });
  await baton.clock.advance(HOUR);
  await baton.track(says(ANA, pause), says(BEN, pause));

  await submit(linkTo(BEN, 'confirm'));
  await baton.rebuild();
  await baton.runJobs();
  expect([recipients(), await consentOf(BEN)]).toEqual([[BEN], pause]);

  await signUp(baton, ANA);
  await submit(linkTo(ANA, 'confirm'));
  expect(await consentOf(ANA)).toEqual({ email: true });
});

test('a confirmation mail that waits is not sent after an opt-out', async () => {
  const env = { BATON_LIMIT_UNTRUSTED_MAILS_PER_HOUR: '1' };
  const { baton, settings, recipients, sendsOf } = await openTopicShop({ env });
  await settings({ optInChannels: ['email'] });
  for (const email of [ANA, BEN]) await signUp(baton, email);
  await baton.clock.advance(HOUR / 2);
  await baton.track(says(BEN, { email: false }));
  await baton.runJobs(HOUR);
  expect(recipients()).toEqual([ANA]);
  expect((await sendsOf(BEN))[0].reason).toBe('The person has opted out or paused since the form.');
});

test('an erasure leaves nothing of a sign-up, its mail, its proof or a lift', async () => {
  const { baton, settings, linkTo } = await openTopicShop();
  const email = 'ola@nordmann.example';
  await settings({ optInChannels: ['email'] });
  await signUp(baton, email, { lastName: 'nordmann' }, { consentForm: { wording: 'nordmann' } });
  await submit(linkTo(email, 'confirm'));
  await baton.clock.advance(HOUR);
  await baton.graphql(`mutation {
    suppressAddresses(addresses: ["${email}"])
    liftSuppression(address: "${email}", reason: MANUAL)
  }`);
  await signUp(baton, email, { consent: { offers: true } });
  await baton.restart();
  await erase(baton, email);
  await baton.runJobs(2 * DAY);
  await baton.stop();

  const files = readdirSync(baton.dataDir, { withFileTypes: true }).filter((each) => each.isFile());
  const holds = ({ name }) => readFileSync(path.join(baton.dataDir, name)).includes('nordmann');
  expect(files.filter(holds)).toEqual([]);
});

test("the button gives a person no form's phone number, and no country to read theirs in", async () => {
  const { baton, settings, linkTo } = await openTopicShop();
  await settings({ optInChannels: ['email'] });
  await baton.track({ event: 'identify', email: ANA, profile: { phone: '40612345' } });
  const address = { addressCountry: 'DK', addressLocality: 'Aarhus' };
  const numbers = { cell: '+14155552671', phone: '+14155552672' };
  await signUp(baton, ANA, { firstName: 'Ana', ...numbers, address, country: 'SE' });
  await baton.clock.advance(HOUR);
  await submit(linkTo(ANA, 'confirm'));

  const { fields } = await baton.profile(ANA);
  expect(fields).toMatchObject({ firstName: 'Ana', city: 'Aarhus', phone: '40612345' });
  expect([fields.cell, fields.country]).toEqual([undefined, undefined]);

  // Someone new has the form's number only until the mailbox's owner shows up.
  await signUp(baton, BEN, numbers);
  expect((await baton.profile(BEN)).fields.cell).toBe(numbers.cell);
  await submit(linkTo(BEN, 'confirm'));
  expect((await baton.profile(BEN)).fields.cell).toBeUndefined();
});
