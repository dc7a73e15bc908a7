import { describe, expect, test } from 'vitest';
import { readReport } from '../../src/providers/reports/read-report.ts';
import { closing } from '../providers/harness.ts';
import { ANA, BEN } from '../sends/shop.ts';
import { startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
import * as returned from './returned-mail.ts';
import { mailingThrough } from './support.ts';

const MAIL = `X-Baton-Report: tok_EN-1\nFrom: shop@example.com\nTo: ${ANA}\nSubject: Sale\n\nHello`;
const postfix = (fields: object) => returned.postfix(MAIL, ANA, fields);
const refusal = (Status: string, words: string) => postfix({ Status, 'Diagnostic-Code': words });

test.each([
  ['Postfix', postfix({}), 'bounce'],
  ['Postfix, cut off within the mail', postfix({}).split('Hello')[0], 'bounce'],
  ['Postfix, for a local user', refusal('5.1.1', 'X-Postfix; unknown user: "ana"'), 'bounce'],
  ['Gmail', returned.gmail(MAIL, ANA), 'bounce'],
  ['Microsoft', returned.microsoft(MAIL, ANA), 'bounce'],
  ['Exim', returned.exim(MAIL, ANA, 'No such person at this address.'), 'bounce'],
  ['Exim, in plain text', returned.oldExim(MAIL, ANA), 'bounce'],
  [
    'Exim, of a full mailbox',
    returned.exim(MAIL, ANA, 'mailbox is full: retry timeout exceeded'),
    'soft',
  ],
  [
    'Exim, of its own limit',
    returned.exim(MAIL, ANA, 'Domain example.com has exceeded the max emails per hour'),
    'blocked',
  ],
  [
    'Exim, of the sender',
    returned.exim(MAIL, ANA, 'error after MAIL FROM:<shop@example.com>: 550 No such user'),
    'blocked',
  ],
  [
    'Exim, of a forward',
    returned.exim(MAIL, ANA, `(generated from ${ANA})\n    550 No such user`),
    'soft',
  ],
  ['Postfix, with a long mail', returned.postfix(MAIL + '\nHello'.repeat(100_000), ANA), 'bounce'],
  ['a full mailbox', postfix(returned.full()), 'soft'],
  ['a mailbox that stayed full', postfix(returned.full('4.2.2')), 'soft'],
  ['a missing domain', refusal('5.4.4', 'X-Postfix; Host or domain name not found.'), 'soft'],
  ['a dead forward', postfix({ 'Final-Recipient': 'rfc822; ana@old.example' }), 'soft'],
  ['a failing resolver', refusal('4.4.3', 'X-Postfix; Host or domain name not found.'), 'blocked'],
  [
    'a closed port',
    refusal('4.4.1', 'X-Postfix; connect to mx[192.0.2.7]:25: Connection timed out'),
    'blocked',
  ],
  [
    'a block list',
    refusal('5.7.1', 'smtp; 550 5.7.1 Mailbox unavailable, client host blocked using Spamhaus'),
    'blocked',
  ],
  [
    'an unknown sender',
    refusal('5.1.1', 'smtp; 550 5.1.1 Sender address rejected: User unknown'),
    'blocked',
  ],
  ['a delivery', postfix({ Action: 'delivered', Status: '2.0.0' }), 'delivered'],
  ['a delay', postfix({ Action: 'delayed', ...returned.full('4.2.2') }), undefined],
  ["another's failure", returned.postfix(MAIL, BEN), undefined],
  ['a complaint', returned.complaint(MAIL), 'spam'],
  ["Microsoft's complaint", returned.junkReport(MAIL, ANA), 'spam'],
  ['a request to opt out', returned.complaint(MAIL, 'opt-out'), 'unsubscribe'],
  ['a DMARC failure', returned.complaint(MAIL, 'auth-failure'), undefined],
  ['a mail taken out of spam', returned.complaint(MAIL, 'Not-Spam'), undefined],
])('the report of %s', async (_, source, expected) => {
  const report = await readReport(Buffer.from(source));
  const fate = report.fateAt(ANA);
  expect(report.token).toBe('tok_EN-1');
  expect(fate?.isSoftBounce ? 'soft' : fate?.type).toBe(expected);
});

test('an address that no mailbox can have is not converted, which could take seconds', async () => {
  // Punycode drops a soft hyphen, so the two would come out alike.
  const report = await readReport(Buffer.from(returned.postfix(MAIL, ANA + '\u00ad'.repeat(300))));
  expect(report.fateAt(ANA)).toBeUndefined();
});

describe('mail that comes back to an SMTP connection', () => {
  async function open(env = {}) {
    const server = closing(await startRefusingSmtp({}));
    const shop = await mailingThrough('smtp', server.settings, [ANA, BEN], env);
    await shop.send();
    const [ana, ben] = [ANA, BEN].map(
      (to) => server.received.find(({ recipient }) => recipient === to).text,
    );
    return { ...shop, ana, ben };
  }

  test('a bounce closes the address and a complaint opts out, each once', async () => {
    const { ana, ben, post, isMailable, activityOf, sendsOf, results } = await open();
    expect(await post(returned.postfix(ana, ANA))).toEqual({ status: 200, accepted: 1 });
    expect(await post(returned.microsoft(ana, ANA))).toEqual({ status: 200, accepted: 0 });
    expect(await post(returned.complaint(ben))).toEqual({ status: 200, accepted: 1 });
    expect(await post(returned.complaint(ben))).toEqual({ status: 200, accepted: 0 });

    const [{ id: sendId }] = await sendsOf(ANA);
    expect(await activityOf(ANA)).toMatchObject([{ name: 'bounce', data: { sendId } }]);
    expect(await activityOf(BEN)).toMatchObject([{ name: 'spam' }]);
    expect([await isMailable(ANA), await isMailable(BEN)]).toEqual([false, false]);
    expect(await results()).toMatchObject({ sent: 2, bounces: 1, complaints: 1, unsubscribes: 0 });
  });

  test("nothing else changes anything, least of all another's address", async () => {
    const { baton, ana, ben, post, activityOf, sendsOf } = await open({
      BATON_LIMIT_BODY_BYTES: '20000',
    });
    const withToken = (token: string) =>
      returned.postfix(ana.replace(/(X-Baton-Report: )\S+/, `$1${token}`), ANA);

    for (const [mail, why] of [
      [returned.autoReply(ana, ANA), /no delivery report/],
      [returned.postfix(ana, ANA, { Action: 'delayed' }), /no failure/],
      [returned.postfix(ana, BEN), /no failure/],
      [withToken((await sendsOf(ANA))[0].id), /no mail that Baton/],
      [withToken(/unsubscribe\/([\w-]+)/.exec(ana)[1]), /no mail that Baton/],
    ] as const) {
      expect(await post(mail)).toEqual({
        status: 200,
        accepted: 0,
        ignored: expect.stringMatching(why),
      });
    }
    expect(await post('')).toMatchObject({ status: 400 });
    expect(await post(returned.complaint(ana).replaceAll('\n', '\r'))).toMatchObject({
      status: 400,
    });
    expect(await post(returned.postfix(ana + 'x'.repeat(20_000), ANA))).toMatchObject({
      status: 413,
    });
    expect([await activityOf(ANA), await activityOf(BEN)]).toEqual([[], []]);

    await baton.graphql(
      `mutation { eraseProfile(identity: { key: "email", value: "${BEN}" }) { __typename } }`,
    );
    expect(await post(returned.complaint(ben))).toMatchObject({ accepted: 0 });
    expect(await baton.profile(BEN)).toBeNull();
  });
});
