import { rmSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { readSettings } from '../../src/cli/settings.ts';
import { parseTextReports, signatureOf } from '../../src/providers/twilio/callback.ts';
import { tempFolder } from '../history/support.ts';
import { imported, undo } from '../import/support.ts';
import { erase, forGood, importRows, onDisk, split, update } from '../profiles/support.ts';
import { ANA, BEN, MINUTE } from '../sends/shop.ts';
import { SENDER, signed } from '../support/providers/twilio.ts';
import { createExport, settle, startMock } from '../support/syncing.ts';
import { ONE, says, subscriber, THREE, TWO, textingShop } from './support.ts';

test.for([
  ['+14158675309', 'RSOYDt4T1cUTdK1PDd93/VVr8B8='],
  ['+14158675310', 'GvWf1cFY/Q7PnoempGyD5oXAezc='],
])("the signature is that of Twilio's published example from %s", ([From, signature]) => {
  const form = {
    To: '+18005551212',
    From,
    Digits: '1234',
    Caller: From,
    CallSid: 'CA1234567890ABCDE',
  };
  const url = 'https://mycompany.com/myapp.php?foo=1&bar=2';
  expect(signatureOf('12345', url, new URLSearchParams(form))).toBe(signature);
});

test.for([
  ...[
    'STOP',
    ' stop. ',
    'StopAll',
    'Unsubscribe',
    'cancel',
    'END',
    'quit',
    'Revoke',
    'opt-out',
    'Arrêt',
    'Please stop texting me!',
  ].map((Body) => [{ Body }, 'stop']),
  ...['START', 'unstop', 'Yes'].map((Body) => [{ Body }, 'start']),
  ...['HELP', 'Can I stop by at five?', 'cancel my order', "don't start", ''].map((Body) => [
    { Body },
    undefined,
  ]),
  [{ Body: 'Baja', OptOutType: 'STOP' }, 'stop'],
  [{ Body: 'Alta', OptOutType: 'START' }, 'start'],
] as [Record<string, string>, string][])('the reply %j is %s', ([reply, type]) => {
  const callbackUrl = 'https://baton.example/callbacks/1';
  const settings = { accountSid: `AC${'0'.repeat(32)}`, authToken: 'token', from: SENDER };
  const sent = { MessageSid: 'SM1', From: ONE, SmsStatus: 'received', ...reply };
  // Twilio may sign the URL with its port.
  const { headers, form } = signed('https://baton.example:443/callbacks/1', sent, 'token');
  const body = Buffer.from(String(new URLSearchParams(form)));

  const [report] = parseTextReports({ settings, callbackUrl } as never, { headers, body });
  expect(report?.type).toBe(type);
});

test('a callback counts only with the signature of its own URL and content', async () => {
  const shop = await textingShop();
  await shop.happen(subscriber(ANA, ONE));
  const real = shop.twilio.reply(shop.callbackUrl, TWO, 'STOP');
  const form = { ...real.form, From: ONE };

  for (const wrong of [
    { ...real, form },
    { ...real, form, headers: {} },
    signed(shop.callbackUrl, form, 'another token'),
    { ...signed(`${shop.callbackUrl}?message=1`, form), url: shop.callbackUrl },
  ]) {
    expect((await shop.post(wrong)).status).toBe(401);
  }
  expect(await shop.broadcast()).toEqual([ONE]);

  const answer = await shop.post(real);
  expect([answer.headers.get('content-type'), await answer.text()]).toEqual([
    expect.stringContaining('text/xml'),
    '<Response/>',
  ]);
});

test('a STOP holds for whoever has the number, through erasure, imports, a rebuild and a backup', async () => {
  const shop = await textingShop();
  const { baton, twilio } = shop;
  await shop.happen(subscriber(ANA, ONE));
  await shop.broadcast();
  await shop.reply(ONE, 'STOP');
  await shop.reply(TWO, 'quit');
  await erase(baton, ANA);
  await shop.pass(MINUTE);
  await baton.restart();
  expect(onDisk(baton, /4155552671|7400123456/g).size).toBe(0);
  expect(baton.logLines.join()).not.toMatch(/4155552671|7400123456/);

  const national = { address: { addressCountry: 'GB' } };
  await importRows(baton, subscriber(BEN, '(415) 555-2671', { address: { addressCountry: 'US' } }));
  await shop.happen(subscriber('cid@example.com', '07400 123456', national));
  await update(baton, BEN, { profile: { consent: { sms: true } } });

  const staysStopped = async () => {
    await shop.broadcast();
    await shop.sendCode(BEN);
    expect(twilio.calls).toHaveLength(1);
    expect(await shop.lastSendOf(BEN)).toMatchObject({ status: 'SKIPPED', code: 'NO_CONSENT' });
    expect(await shop.phoneOf('cid@example.com')).toMatchObject({
      allowed: false,
      stoppedAt: expect.any(String),
    });
  };
  await forGood(baton, staysStopped);

  const file = path.join(tempFolder(), 'baton.jsonl.gz');
  await backUp(baton.app.store, file);
  await baton.stop();
  rmSync(baton.dataDir, { recursive: true });
  const env = { ...baton.env, BATON_DATA: baton.dataDir, BATON_SECRET: 'test-secret' };
  await restore(file, readSettings(env), undefined, { now: () => baton.clock.now() });
  await baton.start();
  await baton.graphql('mutation { resumeSending(sendOverdue: true) { version } }');
  await staysStopped();
});

test('a START lifts a STOP and nothing else, and a repeat of it lifts no later one', async () => {
  const shop = await textingShop();
  await shop.happen(
    subscriber(ANA, ONE),
    says(BEN, { plan: 'gold', cell: TWO }),
    subscriber('cid@example.com', THREE, { consent: { sms: false } }),
  );
  for (const number of [ONE, TWO, THREE]) await shop.reply(number, 'STOP');
  for (const number of [TWO, THREE]) await shop.reply(number, 'START');
  const start = shop.twilio.reply(shop.callbackUrl, ONE, 'START');
  await shop.post(start);
  expect(await shop.broadcast()).toEqual([ONE]);

  await shop.reply(ONE, 'STOP');
  await shop.post(start);
  expect((await shop.phoneOf(ANA)).allowed).toBe(false);
});

test('a STOP whose callback was lost is learnt from the refusal of the next text', async () => {
  const shop = await textingShop();
  const { twilio } = shop;
  await shop.happen(subscriber(ANA, ONE), subscriber(BEN, TWO));
  twilio.reply(shop.callbackUrl, ONE, 'STOP');
  await shop.broadcast();
  // A Messaging Service takes the text, and refuses it later.
  await shop.post(twilio.status(twilio.texts[0], 'failed', 21610));

  await shop.broadcast();
  expect(twilio.calls).toHaveLength(2);
  await shop.reply(ONE, 'START');
  expect(await shop.broadcast()).toEqual([ONE]);
});

test('a STOP turns `consent.sms` to no in audiences and fields, for whoever has the number', async () => {
  const shop = await textingShop();
  const { baton } = shop;
  const cid = 'cid@example.com';
  await baton.createAudience('textable', 'FILTER consent.sms = true');
  await baton.createAudience('silent', 'FILTER consent.sms = false');
  await shop.launch('sorry', { audience: 'silent' });
  const expectTextable = async (...expected: string[]) => {
    for (const who of [ANA, BEN, cid]) {
      const { fields } = await baton.profile(who);
      expect([who, fields['consent.sms'] === true]).toEqual([who, expected.includes(who)]);
    }
    const { audience } = await baton.graphql('{ audience(id: "textable") { size } }');
    expect(audience.size).toBe(expected.length);
  };
  const saidAt = async (time: number) => {
    const identity = `identity: { key: "email", value: "${ANA}" }`;
    const asOf = new Date(time).toISOString();
    const { profile } = await baton.graphql(`{ profile(${identity}, asOf: "${asOf}") { fields } }`);
    return profile.fields['consent.sms'];
  };

  await shop.happen(subscriber(ANA, ONE), subscriber(BEN, ONE), subscriber(cid, TWO));
  const start = baton.clock.now();
  await shop.pass(MINUTE);
  await shop.reply(ONE, 'STOP');
  await expectTextable(cid);
  await shop.pass(MINUTE);
  expect(await saidAt(start)).toBe(true);

  await shop.happen(subscriber(cid, ONE), subscriber(BEN, THREE), subscriber(ANA, ONE));
  await shop.happen(
    { event: 'login', userId: 'ana' },
    { event: 'login', userId: 'ana', email: ANA },
  );
  await forGood(baton, () => expectTextable(BEN));
  expect(await saidAt(start + MINUTE)).toBe(false);

  await shop.reply(ONE, 'START');
  await forGood(baton, () => expectTextable(ANA, BEN, cid));
  expect(shop.subjectsTo(ANA)).toEqual([]);
});

test('an export of those who may be texted is told of a STOP and a START', async () => {
  const { baton, happen, reply } = await textingShop();
  const receiver = await startMock('webhook', baton.clock);
  await baton.createConnection('webhook', receiver.settings);
  await baton.createAudience('textable', 'FILTER consent.sms = true');
  await happen(subscriber(ANA, ONE));
  await createExport(baton, 'webhook', { audience: 'textable' });
  await settle(baton);
  for (const keyword of ['STOP', 'START']) {
    await reply(ONE, keyword);
    await settle(baton);
  }

  expect(receiver.events.map(({ data }) => data.consent.sms)).toEqual([true, false, true]);
});

test('`consent.sms` follows the stopped number through an undone import, a merge and a split', async () => {
  const shop = await textingShop();
  const { baton } = shop;
  const consent = async () => (await baton.profile(ANA)).fields['consent.sms'];
  await shop.happen(subscriber(ANA, ONE));
  await shop.reply(ONE, 'STOP');
  await shop.pass(MINUTE);

  const timestamp = new Date(baton.clock.now()).toISOString();
  const id = await imported(baton, { ...subscriber(ANA, TWO), timestamp });
  expect(await consent()).toBe(true);
  await undo(baton, id);
  await baton.runJobs();
  expect(await consent()).toBe(false);

  await shop.happen({
    event: 'identify',
    userId: 'ana',
    profile: { cell: TWO, consent: { sms: true } },
  });
  await shop.happen({ event: 'login', userId: 'ana', email: ANA });
  expect(await consent()).toBe(true);
  await split(baton, ANA);
  await forGood(baton, async () => expect(await consent()).toBe(false));
});
