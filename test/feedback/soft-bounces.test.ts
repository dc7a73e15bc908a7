import { describe, expect, test } from 'vitest';
import { closingRowIn, refusalIdOf } from '../../src/domain/message/soft-bounces.ts';
import { closing } from '../providers/harness.ts';
import { ANA, BEN, DAY } from '../sends/shop.ts';
import { startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
import { startSendGrid } from '../support/providers/sendgrid.ts';
import { full, postfix } from './returned-mail.ts';
import { mailingThrough } from './support.ts';

/** One word for each mail or sign, with its day: `soft@3`. A report comes five days after its mail. */
function closes(story: string): boolean {
  const reports: any[] = [];
  const taken = new Map<string, number>();
  for (const [index, word] of story.split(' ').entries()) {
    const [kind, day] = word.split('@');
    const [sendId, time] = [`s${index}`, Number(day) * DAY];
    const soft = { type: 'blocked', sendId, time, attributes: { bounce: { type: 'soft' } } };
    const late = { ...soft, time: time + 5 * DAY };

    if (['taken', 'soft', 'blocked', 'retried', 'returned'].includes(kind)) taken.set(sendId, time);
    if (kind === 'soft' || kind === 'returned') reports.push(late);
    if (kind === 'returned') reports.push({ type: 'delivered', sendId, time });
    if (kind === 'blocked') reports.push({ ...late, attributes: {} });
    if (kind === 'refused' || kind === 'retried')
      reports.push({ ...soft, messageId: refusalIdOf(sendId) });
    if (['open', 'click', 'delivered', 'bounce'].includes(kind)) reports.push({ type: kind, time });
  }
  return closingRowIn({ reports, taken }) !== undefined;
}

test.each([
  ['soft@0 soft@3 soft@7', true],
  ['refused@0 soft@3 refused@7', true],
  ['soft@0 soft@1 soft@2 soft@6', false],
  ['soft@0 soft@30', false],
  ['soft@0 blocked@3 soft@7', false],
  ['soft@0 blocked@1 soft@3 soft@7', true],
  ['soft@0 taken@1 soft@3 soft@7', false],
  ['soft@0 soft@3 soft@7 taken@8', true],
  ['soft@0 delivered@1 soft@3 soft@7', false],
  ['returned@0 returned@3 returned@7', true],
  ['soft@0 click@1 soft@3 soft@7', false],
  ['soft@0 soft@3 soft@7 open@9', false],
  ['open@0 soft@1 soft@3 soft@8', true],
  ['refused@0 retried@3 refused@7 refused@9', false],
  ['soft@0 soft@3 soft@7 bounce@12 soft@20', false],
])('%s closes the address: %s', (story, expected) => {
  expect(closes(story)).toBe(expected);
});

describe('repeated soft bounces', () => {
  const CLOSED = {
    name: 'bounce',
    data: { bounce: { type: 'hard', reason: 'repeated-soft-bounces' } },
  };

  test('refusals for a full mailbox close it, and those for policy never do', async () => {
    const refuse = (to: string) =>
      to === ANA ? '552 5.2.2 Mailbox full' : '550 5.7.1 Refused as spam';
    const server = closing(await startRefusingSmtp({ RCPT: refuse }));
    const { baton, send, isMailable, activityOf, sendsOf } = await mailingThrough(
      'smtp',
      server.settings,
      [ANA, BEN],
    );
    await send();
    await send(4 * DAY);
    expect(await isMailable(ANA)).toBe(true);
    await baton.restart();
    await send(4 * DAY);

    const activity = await activityOf(ANA);
    expect(activity.map(({ name }) => name).sort()).toEqual([
      'blocked',
      'blocked',
      'blocked',
      'bounce',
    ]);
    expect(activity.find(({ name }) => name === 'bounce')).toMatchObject(CLOSED);
    expect([await isMailable(ANA), await isMailable(BEN)]).toEqual([false, true]);
    await send(DAY);
    expect((await sendsOf(ANA)).at(-1)).toMatchObject({ status: 'SKIPPED', code: 'NO_CONSENT' });
  });

  test('reports close an address, unless a mail was opened between them', async () => {
    const server = closing(await startRefusingSmtp({}));
    const { send, post, isMailable } = await mailingThrough('smtp', server.settings, [ANA, BEN]);
    for (const round of [1, 2, 3]) {
      await send(4 * DAY);
      for (const { recipient, text } of server.received.slice(-2)) {
        await post(postfix(text, recipient, full()));
        if (round !== 2 || recipient !== BEN) continue;
        const [pixel] = /http:[^"]+\/links\/open\/[\w-]+/.exec(text.replaceAll('=\n', ''));
        await fetch(pixel, {
          headers: {
            'user-agent':
              'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Thunderbird/128.0',
          },
        });
      }
    }
    expect([await isMailable(ANA), await isMailable(BEN)]).toEqual([false, true]);
  });
});

test("SendGrid's bounces for a full mailbox count, and its blocks do not", async () => {
  const mock = closing(await startSendGrid());
  const settings = { ...mock.settings, from: 'shop@example.com' };
  const { baton, post, isMailable } = await mailingThrough('sendgrid', settings, [ANA, BEN]);
  const reasons = { [ANA]: '552 5.2.2 Mailbox full', [BEN]: '554 5.7.1 Blocked using Spamhaus' };

  for (const type of ['bounce', 'blocked', 'blocked']) {
    expect(await isMailable(ANA)).toBe(true);
    await baton.runJobs(4 * DAY);
    const timestamp = baton.clock.now() / 1000;
    const { body, headers } = mock.signedEvents(
      Object.entries(reasons).map(([email, reason]) => {
        return { event: 'bounce', type, email, reason, timestamp, sg_event_id: email + timestamp };
      }),
    );
    await post(body.toString(), headers);
  }
  expect([await isMailable(ANA), await isMailable(BEN)]).toEqual([false, true]);
});
