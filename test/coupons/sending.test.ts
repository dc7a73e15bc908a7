import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { sentCouponVariables } from '../../src/app/coupons/taking.ts';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { renderDetail } from '../../src/domain/content/detail.ts';
import { addresses, shopOf, variant } from '../broadcasts/support.ts';
import { batonOn, erase, tempFolder, updateExperience } from '../history/support.ts';
import { journeyShop, send } from '../journeys/support.ts';
import { mailShop, text, vehicleOf } from '../mail/support.ts';
import { ANA, BEN, DAY, HOUR, MINUTE, mail, openShop, plan } from '../sends/shop.ts';
import { startPushService } from '../support/providers/push-service.ts';
import { addCodes, codesUpTo, createPool, goldPeople, stockOf, TAG, withCode } from './support.ts';

const subjectsOf = ({ mails }) => mails.map(({ subject }) => subject).sort();

test('a message has one code wherever it stands, escaped for that place', async () => {
  const { baton, launch, sendgrid } = await openShop();
  await createPool(baton, ['A&B <1>', 'next']);
  await baton.track(plan(ANA, 'gold'));
  const link = `https://shop.example/?code=${TAG}`;
  const html = `<p>${TAG}</p><a href="${link}">Go</a>`;
  await launch('offer', withCode({ html, text: `{% liquid coupon "ten" %} ${link}` }));
  await baton.runJobs();

  const [{ subject, content }] = sendgrid.mails;
  const encoded = 'https://shop.example/?code=A%26B%20%3C1%3E';
  expect(subject).toBe('A&B <1>');
  expect(content[0].value).toContain(`A&B <1> ${encoded}`);
  expect(content[1].value).toContain(`<p>A&amp;B &lt;1&gt;</p><a href="${encoded}">`);

  const { experience } = await baton.graphql(
    '{ experience(id: "offer") { sends { nodes { id coupons { slug code } } } } }',
  );
  const [{ id, coupons }] = experience.sends.nodes;
  expect(coupons).toEqual([{ slug: 'ten', code: 'A&B <1>' }]);

  const scope = sentCouponVariables(baton.app, baton.app.models.messages.table.get(id));
  const again = renderDetail({ own: TAG, other: "{% coupon 'other' %}" }, { scope, now: 0 });
  expect(again).toEqual({ own: 'A&B <1>', other: '' });
  expect(await stockOf(baton)).toMatchObject({ remaining: 1, given: 1 });
});

test('a branch that is not rendered, a failed message, a preview and a test use none', async () => {
  const { baton, launch, sendgrid, sendsOf } = await openShop();
  await createPool(baton, codesUpTo(3));
  await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
  const subject = `{% if email == "${BEN}" %}${TAG}{% else %}None{% endif %}`;
  await launch('offer', withCode({ subject }));
  await launch('broken', withCode({ subject: '{{ nothing }}', text: TAG }));
  await baton.runJobs();

  const identity = `identity: { key: "email", value: "${BEN}" }`;
  const { previewMessage } = await baton.graphql(
    `{ previewMessage(experience: "offer", ${identity}) { subject } }`,
  );
  await baton.graphql(
    `mutation { sendTestMessage(experience: "offer", ${identity}, to: "me@example.com") { ok } }`,
  );
  expect(previewMessage.subject).toBe('SAMPLE-CODE');
  expect(subjectsOf(sendgrid)).toEqual(['None', 'TEN-1', '[Test] SAMPLE-CODE']);
  expect((await sendsOf(ANA)).map(({ code }) => code)).toContain('UNRENDERABLE');
  expect((await stockOf(baton)).given).toBe(1);
});

test('a coupon block in a snippet gives a code to its audience alone, also in the browser', async () => {
  const { baton, launch, part, mailTo } = await mailShop();
  await createPool(baton, ['A&B', 'next']);
  const snippet = await part('SNIPPET', 'Code', [{ type: 'coupon', pool: 'ten' }]);
  await baton.track(plan(ANA, 'gold'), plan(BEN, 'free'));
  const blocks = [text('Hello'), { type: 'snippet', snippet, audience: 'gold' }];
  await launch('offer', { audience: 'all', vehicle: vehicleOf({ blocks }) });
  await baton.runJobs();

  const { html, text: plain } = mailTo(ANA);
  const [link] = /\/links\/view\/[\w-]+/.exec(html);
  expect(html).toContain('>A&amp;B<');
  expect(plain).toContain('A&B');
  expect(await (await baton.fetch(link)).text()).toContain('>A&amp;B<');
  expect(mailTo(BEN).html).toContain('Hello');
  expect((await stockOf(baton)).given).toBe(1);
  expect((await baton.refusal('mutation { deleteCouponPool(id: "ten") { id } }')).code).toBe(
    'IN_USE',
  );
});

test('a retry, and the resend of an unconfirmed message, carry the same code', async () => {
  const { baton, launch, sendgrid, sendsOf } = await openShop();
  await createPool(baton, ['ONLY']);
  await baton.track(plan(ANA, 'gold'));
  await launch('offer', withCode());

  sendgrid.failCall(1, { status: 429 });
  await baton.runJobs();
  await baton.rebuild();
  sendgrid.loseAnswerWhen(() => true);
  await baton.runJobs(HOUR);
  expect(await sendsOf(ANA)).toMatchObject([{ status: 'UNCONFIRMED' }]);

  sendgrid.recover();
  await baton.graphql('mutation { resendUnconfirmed(experience: "offer") }');
  await baton.runJobs(HOUR);
  expect(sendgrid.calls.flatMap(({ body }) => body?.subject ?? [])).toEqual(Array(3).fill('ONLY'));
  expect(await sendsOf(ANA)).toMatchObject([{ status: 'SENT', attempts: 3 }]);
});

test('each browser of one push gets the same code', async () => {
  const { baton, launch } = await openShop();
  const service = await startPushService();
  onTestFinished(() => service.close());
  await baton.createConnection('webpush', { subject: 'mailto:shop@example.com' });
  const { connection } = await baton.graphql('{ connection(id: "webpush") { settings } }');
  const browser = () => ({ pushSubscription: service.subscribe(connection.settings.publicKey) });

  await createPool(baton, codesUpTo(2));
  await baton.track(plan(ANA, 'gold', browser()), plan(ANA, 'gold', browser()));
  await launch('offer', { vehicle: { provider: 'webpush', detail: { title: TAG } } });
  await baton.runJobs();
  expect(service.notifications.map(({ payload }) => payload.title)).toEqual(['TEN-1', 'TEN-1']);
});

test('an empty pool holds its own messages alone, and they go as codes are added', async () => {
  const { baton, draft, act, standing, launch, sendgrid } = await shopOf(addresses(6));
  await createPool(baton, codesUpTo(2));
  await draft({ variants: [variant(TAG)] });
  const { broadcast } = await baton.graphql(
    '{ broadcast(id: "news") { couponShortages { available needed message } } }',
  );
  expect(broadcast.couponShortages).toEqual([
    { available: 2, needed: 6, message: expect.stringContaining('enough codes for 2 of 6 people') },
  ]);

  await act('start');
  await baton.runJobs();
  await launch('other');
  await baton.runJobs(MINUTE);
  expect(subjectsOf(sendgrid)).toEqual([...codesUpTo(2), ...Array(6).fill('other')]);
  expect(await stockOf(baton)).toEqual({ status: 'EMPTY', remaining: 0, given: 2, waiting: 4 });
  const waiting = await baton.graphql(
    '{ broadcast(id: "news") { sends(status: WAITING, first: 1) { nodes { code reason } } } }',
  );
  expect(waiting.broadcast.sends.nodes).toEqual([
    { code: 'NO_COUPON', reason: 'The coupon pool "ten" has no codes left.' },
  ]);

  await baton.rebuild();
  await addCodes(baton, codesUpTo(3));
  await baton.runJobs();
  expect(await stockOf(baton)).toMatchObject({ given: 3, waiting: 3 });
  await addCodes(baton, codesUpTo(9));
  await baton.runJobs();
  expect(subjectsOf(sendgrid).slice(0, 6)).toEqual(codesUpTo(6));
  expect((await standing()).occurrences[0].progress).toMatchObject({ sent: 6, held: 0 });
});

test('a held message takes from no other pool, leaves a cap to others, and goes once it is edited', async () => {
  const { baton, launch, settings, subjectsTo, sendsOf } = await openShop();
  await settings({ channelCaps: [{ channel: 'email', count: 1, hours: 24 }] });
  await createPool(baton, []);
  await createPool(baton, ['SHIP'], 'ship');
  await launch('offer', withCode({ subject: `{% coupon 'ship' %} ${TAG}` }));
  await baton.track(plan(BEN, 'gold'));
  await baton.runJobs();
  await baton.runJobs(3 * DAY + MINUTE);
  expect(await sendsOf(BEN)).toMatchObject([
    { code: 'EXPIRED', reason: expect.stringContaining('"ten" has no codes left') },
  ]);

  await launch('other');
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs();
  expect([subjectsTo(ANA), (await stockOf(baton, 'ship')).given]).toEqual([['other'], 0]);

  await settings({ channelCaps: [] });
  await baton.runJobs();
  expect((await stockOf(baton)).waiting).toBe(1);
  await updateExperience(baton, 'offer', withCode({ subject: "{% coupon 'ship' %}" }));
  await baton.runJobs();
  expect(subjectsTo(ANA)).toEqual(['other', 'SHIP']);
});

test('a call and a journey each take one, and a rehearsal none', async () => {
  const { baton, draft, act, read, subjectsTo } = await journeyShop();
  await draft({ steps: [send('hello', TAG)] });
  expect((await read('problems { message }')).problems[0].message).toContain('pool "ten"');
  await createPool(baton, codesUpTo(5));

  await baton.track({ event: 'register', email: BEN });
  await baton.clock.advance(HOUR);
  const { rehearseJourney } = await baton.graphql(`mutation {
    rehearseJourney(id: "trip", from: "2027-02-28T00:00:00Z", to: "2027-03-01T13:00:00Z") { id }
  }`);
  const rehearsal = `{ rehearsal(id: "${rehearseJourney.id}") { status } }`;
  await expect.poll(async () => (await baton.graphql(rehearsal)).rehearsal.status).toBe('DONE');

  await act('publish');
  await baton.track({ event: 'register', email: ANA });
  await baton.runJobs();
  await baton.graphql(
    'mutation ($input: CreateTransactionalInput!) { createTransactional(input: $input) { id } }',
    { input: mail('sorry', withCode()) },
  );
  await baton.graphql(`mutation {
    sendTransactional(input: { message: "sorry", identity: { key: "email", value: "${ANA}" } }) { id }
  }`);
  await baton.runJobs();
  expect([subjectsTo(ANA), (await stockOf(baton)).given]).toEqual([codesUpTo(2), 2]);
});

test("the pool's stream names nobody, and an erasure frees no code", async () => {
  const { baton, launch, subjectsTo, sendsOf } = await openShop();
  const { id } = await createPool(baton, codesUpTo(2));
  await baton.track(plan(ANA, 'gold'));
  await launch('offer', withCode());
  await baton.runJobs();

  const traces = [ANA, (await baton.profile(ANA)).id, (await sendsOf(ANA))[0].id];
  const stream = JSON.stringify(await baton.app.store.readStream(`coupons-${id}`));
  expect(stream).toContain('CouponTaken');
  expect(traces.filter((trace) => stream.includes(trace))).toEqual([]);

  await erase(baton, ANA);
  await baton.rebuild();
  await baton.track(plan(BEN, 'gold'));
  await baton.runJobs();
  expect(subjectsTo(BEN)).toEqual(['TEN-2']);
});

test('a restored pool gives nothing until it is told which codes may have gone since', async () => {
  const { baton: original, launch, sendgrid, sendsOf } = await openShop();
  await createPool(original, codesUpTo(5));
  await launch('offer', withCode());
  const file = path.join(tempFolder(), 'backup.jsonl.gz');
  await backUp(original.app.store, file);
  await original.track(...goldPeople(2));
  await original.runJobs();
  expect(await sendsOf('p0@example.com')).toMatchObject([{ status: 'SENT' }]);

  const { baton, settings } = await batonOn();
  await restore(file, settings, undefined, { now: () => original.clock.now() });
  baton.env = { BATON_ALLOW_PRIVATE_URLS: '1' };
  await baton.clock.advance(HOUR);
  await baton.start();
  await baton.graphql('mutation { resumeSending { version } }');
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs();
  expect(await stockOf(baton)).toEqual({ status: 'IN_DOUBT', remaining: 5, given: 0, waiting: 1 });

  await baton.graphql('mutation { setAsideCoupons(id: "ten", count: 2) { id } }');
  await baton.runJobs();
  await baton.rebuild();
  expect(subjectsOf(sendgrid)).toEqual(codesUpTo(3));
  expect(await stockOf(baton)).toEqual({ status: 'READY', remaining: 2, given: 1, waiting: 0 });
});
