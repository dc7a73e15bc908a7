import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { reversion } from '../history/support.ts';
import { ANA, BEN, DAY, MINUTE, openShop, plan } from '../sends/shop.ts';
import { ONE, textingShop } from '../sms/support.ts';
import { startBaton, type TestBaton } from '../support/baton.ts';
import { reportingShop } from './support.ts';

const LIST = `query ($search: String, $reason: SuppressionReason, $first: Int! = 100, $after: String) {
  suppressions(search: $search, reason: $reason, first: $first, after: $after) {
    totalCount pageInfo { hasNextPage endCursor } nodes { address reason at profileId }
  }
}`;
const NOW = '2027-03-01T12:00:00.000Z';
const THEN = '2026-05-04T10:00:00.000Z';

const page = async (baton: TestBaton, filter = {}) =>
  (await baton.graphql(LIST, filter)).suppressions;
const listed = async (baton: TestBaton, filter = {}) =>
  (await page(baton, filter)).nodes
    .map((each) => `${each.address} ${each.reason} ${each.at}`)
    .sort();
const upload = async (baton: TestBaton, body: string, query = 'name=list.csv') =>
  (await baton.fetch(`/imports/suppressions?${query}`, { method: 'POST', body })).json();
const lift = async (baton: TestBaton, address: string, reason: string) =>
  (
    await baton.graphql(
      `mutation { it: liftSuppression(address: "${address}", reason: ${reason}) }`,
    )
  ).it;
const says = (email: string, answer: boolean, more = {}) => ({
  event: 'identify',
  email,
  profile: { consent: { email: answer } },
  ...more,
});

test('each cause has its reason, in pages, and a download imports to the same list', async () => {
  const shop = await reportingShop(['spam@a.example', 'gone@a.example', 'left@b.example', ANA]);
  const { baton } = shop;
  await shop.broadcast();
  await shop.report('spamreport', ['spam@a.example']);
  await shop.report('bounce', ['gone@a.example']);
  await baton.runJobs(MINUTE);
  await shop.report('unsubscribe', ['left@b.example', 'gone@a.example', 'spam@a.example']);
  const bounce = { type: 'hard', reason: 'repeated-soft-bounces' };
  await baton.track({ event: 'bounce', email: 'full@b.example', bounce });
  await baton.graphql('mutation { suppressAddresses(addresses: ["=Sum@B.example"]) }');
  await upload(baton, 'old@b.example');

  const all = await listed(baton);
  expect(all.map((line) => line.split(' ', 2).join(' '))).toEqual([
    '=sum@b.example MANUAL',
    'full@b.example SOFT_BOUNCES',
    'gone@a.example HARD_BOUNCE',
    'gone@a.example UNSUBSCRIBED',
    'left@b.example UNSUBSCRIBED',
    'old@b.example IMPORTED',
    'spam@a.example COMPLAINT',
  ]);
  for (const [filter, total] of [
    [{}, 7],
    [{ search: '@A.ex' }, 3],
    [{ reason: 'UNSUBSCRIBED' }, 2],
  ] as const) {
    const first = await page(baton, { ...filter, first: 1 });
    const rest = await page(baton, { ...filter, after: first.pageInfo.endCursor });
    expect([first.totalCount, first.pageInfo.hasNextPage]).toEqual([total, true]);
    expect([...first.nodes, ...rest.nodes]).toEqual((await page(baton, filter)).nodes);
  }
  await reversion(baton, 'suppressions');
  expect(await listed(baton)).toEqual(all);

  const csv = await (await baton.fetch('/suppressions.csv')).text();
  expect(csv).toContain(`"'=sum@b.example"`);
  const other = await startBaton();
  await other.runJobs(DAY);
  expect(await upload(other, csv)).toEqual({ added: 7, undated: 0, alreadyListed: 0, leftOut: [] });
  expect(await listed(other)).toEqual(all);
  expect(await upload(other, csv)).toMatchObject({ added: 0, alreadyListed: 7 });
});

test("other tools' exports keep their reasons and times, and spare who may be mailed", async () => {
  const baton = await startBaton();
  const record = `"[{""reason"": ""SPAM_COMPLAINT"", ""timestamp"": ""2026-05-04T10:00:00+00:00""}]"`;
  const mailchimp = 'Email Address,OPTIN_TIME,CONFIRM_TIME';
  const joined = '2020-01-01 00:00:00,2020-01-01 00:00:00';
  const files = {
    'profiles.csv': `Email,Email Marketing Consent,Email Suppressions\na@x.example,UNSUBSCRIBED,${record}\nok@x.example,SUBSCRIBED,[]`,
    'export.csv': `${mailchimp},CLEAN_TIME\nb@x.example,${joined},2026-05-04 10:00:00`,
    'members.csv': `${mailchimp},UNSUB_TIME,UNSUB_REASON\nc@x.example,${joined},2026-05-04 10:00:00,N/A (Unsubscribed by admin)`,
    'subscribed_members.csv': `${mailchimp}\nok@x.example,${joined}`,
    'suppression_bounces.csv':
      'status,reason,email,created\n5.7.1,"550 spam, go away",d@x.example,1777888800',
    'suppression_blocks.csv': 'status,reason,email,created\n4.0.0,busy,ok@x.example,1777888800',
    'suppression_spam_reports.csv': 'email,created\ne@x.example,1777888800',
    'typed.txt': 'Fay <F@x.example>\nnobody\ng@x.example',
    'dates.csv': 'Email,Date\nh@x.example,03/04/2026',
    'contacts.csv':
      'Email,Status,Created\ni@x.example,unsubscribed,2020-01-01\nok@x.example,active,2020-01-01',
  };
  for (const [name, body] of Object.entries(files)) {
    expect(await upload(baton, body, `name=${name}`), name).not.toHaveProperty('error');
  }
  expect(await upload(baton, files['typed.txt'].replace('g@', 'z@'), 'dryRun=true')).toEqual({
    added: 1,
    undated: 1,
    alreadyListed: 1,
    leftOut: [{ reason: 'No email address', count: 1, lines: [2] }],
  });
  const unclear = 'Email,Consent\ny@x.example,no\nz@x.example,perhaps';
  expect((await upload(baton, unclear)).error.message).toContain(
    '"perhaps" in column "Consent" (line 3)',
  );
  expect((await upload(baton, 'sku,price\nmug,3')).error.message).toContain('no email addresses');

  expect(await listed(baton)).toEqual([
    `a@x.example COMPLAINT ${THEN}`,
    `b@x.example HARD_BOUNCE ${THEN}`,
    `c@x.example UNSUBSCRIBED ${THEN}`,
    `d@x.example HARD_BOUNCE ${THEN}`,
    `e@x.example COMPLAINT ${THEN}`,
    `f@x.example IMPORTED ${NOW}`,
    `g@x.example IMPORTED ${NOW}`,
    `h@x.example IMPORTED ${NOW}`,
    `i@x.example UNSUBSCRIBED ${NOW}`,
  ]);
});

test('an import makes nobody active, sends nothing, and leaves a later yes and address', async () => {
  const { baton, sendgrid, launch } = await openShop();
  await baton.track(
    says(BEN, true),
    { event: 'identify', userId: 'cy', email: 'former@x.example', timestamp: THEN },
    { event: 'identify', userId: 'cy', email: 'cy@x.example' },
  );
  await baton.createAudience('exes', 'FILTER consent.email = false');
  await launch('farewell', { audience: 'exes' });
  await baton.runJobs(DAY);

  const rows = [
    `${ANA},unsubscribed,${THEN}`,
    `${BEN},unsubscribed,${THEN}`,
    'former@x.example,bounced,',
  ];
  expect(
    await upload(baton, ['Email,Suppression reason,Suppressed at', ...rows].join('\n')),
  ).toMatchObject({
    added: 2,
    leftOut: [{ reason: expect.stringContaining('Agreed to mail again'), lines: [3] }],
  });
  await baton.runJobs(DAY);

  expect(sendgrid.mails).toEqual([]);
  const fieldsOf = async (who: string) => (await baton.profile(who)).fields;
  expect(await fieldsOf(BEN)).toHaveProperty('lastSeen');
  expect(await fieldsOf(ANA)).not.toHaveProperty('lastSeen');
  expect((await fieldsOf('cy')).email).toBe('cy@x.example');
  expect((await page(baton, { reason: 'HARD_BOUNCE' })).nodes).toMatchObject([
    { address: 'former@x.example' },
  ]);
});

test('a lift takes back one suppression, and is no consent', async () => {
  const shop = await openShop();
  const { baton } = shop;
  await baton.track(plan(ANA, 'gold'), says(ANA, true, { timestamp: THEN }), says(ANA, false));
  await baton.track({ event: 'bounce', email: ANA });

  expect(await lift(baton, ANA, 'COMPLAINT')).toBe(false);
  expect(await lift(baton, ANA, 'HARD_BOUNCE')).toBe(true);
  expect(await listed(baton)).toEqual([`${ANA} UNSUBSCRIBED ${NOW}`]);
  expect(await lift(baton, ANA, 'UNSUBSCRIBED')).toBe(true);
  await baton.rebuild();
  expect(await listed(baton)).toEqual([]);

  const { profile } = await baton.graphql(
    `{ profile(identity: { key: "email", value: "${ANA}" }) { consent { channel stated grantedAt optedOutAt } } }`,
  );
  expect(profile.consent).toContainEqual({
    channel: 'email',
    stated: null,
    grantedAt: null,
    optedOutAt: null,
  });

  await shop.settings({ optInChannels: ['email'] });
  await shop.launch('needs-opt-in');
  await baton.runJobs(MINUTE);
  await shop.unpublish('needs-opt-in');
  await shop.settings({ optInChannels: [] });
  await shop.launch('plain', {}, { variant: false });
  await baton.runJobs(MINUTE);
  expect(shop.subjectsTo(ANA)).toEqual(['plain']);

  await baton.track(says(ANA, false));
  expect(await listed(baton)).toHaveLength(1);
});

test("an erased person's opt-out is counted and found by its address, and never listed", async () => {
  const baton = await startBaton();
  const email = 'ola@nordmann.example';
  const unlisted = async () =>
    (await baton.graphql('{ unlistedSuppressions { erasedPeople } }')).unlistedSuppressions
      .erasedPeople;
  await baton.track(says(email, false, { userId: 'ola' }));
  await baton.restart();
  await baton.graphql(
    'mutation { eraseProfile(identity: { key: "userId", value: "ola" }) { id } }',
  );
  await baton.runJobs(MINUTE);

  expect(await unlisted()).toBe(1);
  expect([...(await listed(baton)), ...(await listed(baton, { search: 'nordmann' }))]).toEqual([]);
  expect((await page(baton, { search: 'Ola@Nordmann.example' })).nodes).toEqual([
    { address: email, reason: 'UNSUBSCRIBED', at: NOW, profileId: null },
  ]);
  await expect(lift(baton, email, 'UNSUBSCRIBED')).rejects.toThrow('own sign-up');
  await baton.stop();
  for (const file of readdirSync(baton.dataDir, { withFileTypes: true }).filter((each) =>
    each.isFile(),
  )) {
    expect(readFileSync(path.join(baton.dataDir, file.name)).includes('nordmann'), file.name).toBe(
      false,
    );
  }

  await baton.rebuild();
  expect(await unlisted()).toBe(1);
  await baton.track({ event: 'login', email });
  expect([await unlisted(), await listed(baton)]).toEqual([0, [`${email} UNSUBSCRIBED ${NOW}`]]);
});

test('a STOP is counted and found by its number, and only a START lifts it', async () => {
  const { baton, reply } = await textingShop();
  await reply(ONE, 'STOP');

  const { unlistedSuppressions } = await baton.graphql(
    '{ unlistedSuppressions { stoppedNumbers } }',
  );
  expect(unlistedSuppressions.stoppedNumbers).toBe(1);
  expect(await listed(baton, { search: '+1 (415) 555-2671' })).toEqual([
    `+1 (415) 555-2671 STOP ${NOW}`,
  ]);
  await expect(lift(baton, ONE, 'STOP')).rejects.toThrow('START');
  await reply(ONE, 'START');
  expect(await listed(baton, { search: ONE })).toEqual([]);
});
