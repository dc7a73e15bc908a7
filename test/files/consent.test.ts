import { describe, expect, test } from 'vitest';
import type { ImportOptions } from '../../src/files/options.ts';
import { read, zip } from './support.ts';

const tableOf = (name: string, cells: string[]) =>
  [`Email;${name}`, ...cells.map((cell, index) => `p${index}@example.com;${cell}`)].join('\n');

/** The cells whose people are opted out. */
async function optedOut(name: string, cells: string[], options: ImportOptions = {}) {
  const { events, refused } = await read(tableOf(name, cells), options);
  expect(refused).toEqual([]);
  return cells.filter((_, index) => events[index].profile?.consent?.email === false);
}

describe('a column that is understood', () => {
  // biome-ignore format: one column a line reads as a table
  test.each([
    ['consent.email', ['true', ''], ['false']],
    ['subscribed_to_emails', ['true'], ['false']],
    ['Status', ['active', 'enabled'], ['unreachable', 'blocklisted', 'unsubscribed', 'junk']],
    ['state', ['active'], ['complained', 'bounced']],
    ['email_disabled', ['false'], ['true']],
    ['subscriber_type', ['regular', 'premium'], ['unactivated', 'undeliverable']],
    ['Email Marketing Consent', ['SUBSCRIBED'], ['UNSUBSCRIBED', 'NEVER_SUBSCRIBED']],
    ['Email Suppressions', ['[]'], ['[{"reason": "HARD_BOUNCE"}]']],
    ['EMAIL_BLACKLISTED', ['No', '0'], ['Yes', '1']],
    ['HasOptedOutOfEmail', ['FALSE'], ['TRUE']],
    ['hs_email_optout', [''], ['true']],
    ['Email hard bounce reason', [''], ['Unknown user']],
    ['Marketing contact status', ['Marketing contact'], ['Non-marketing contact']],
    ['Portal Spam Report', ['FALSE'], ['TRUE']],
    ['Do not allow Bulk Emails', ['Allow'], ['Do Not Allow']],
    ['Email Opt-out Date', [''], ['2024-03-25', '25/03/2024 10:00']],
    ['Email permission status', ['Implied', 'Express'], ['Unsubscribed']],
    ['Email Subscription Status', ['subscribed'], ['not subscribed']],
    ['Buyer Accepts Marketing', ['yes'], ['no']],
    ['Newsletter', ['ja', 'x'], ['nein']],
    ['OK to email?', ['Y'], ['N']],
    ['No Bulk Emails', ['0'], ['1']],
    ['Abgemeldet am', [''], ['25.03.2024']],
    ['Désinscrit', ['non'], ['oui']],
    ['Keine Werbung', [''], ['x']],
    ['Ne pas contacter', ['non'], ['oui']],
    ['配信停止', ['0'], ['1']],
    ['Confirmed Opt-Out Date', [''], ['2024-03-25 10:00:00 +0000']],
    ['Unsubscribed Mode', [''], ['Unsubscribe link', 'Manual']],
    ['undeliverability_date', [''], ['2024-03-25 10:00:00.183465+00:00']],
    ['Status', ['Subscribed', 'Cold'], ['Not Activated']],
    ['Sendable', ['true'], ['false']],
    ['Weekly digest', ['subscribed'], ['unsubscribed']],
  ])('%s', async (name, mailed, notMailed) => {
    expect(await optedOut(name, [...mailed, ...notMailed])).toEqual(notMailed);
    expect(await optedOut(name.toUpperCase(), [...notMailed, ...mailed])).toEqual(notMailed);
  });

  test('an opt-out wins over a yes in its row, in any order, and over --set', async () => {
    const set = [{ path: 'profile.consent.email', value: 'yes' }];
    for (const header of ['Email,Newsletter,Blacklisted', 'Email,Blacklisted,Newsletter']) {
      const { events } = await read(`${header}\na@example.com,yes,yes`, { set });
      expect(events[0].profile.consent).toEqual({ email: false });
    }
  });

  test('it still counts when it is mapped to a field, but not when it is left out', async () => {
    const to = (path: string) => ({ map: [{ column: 'Status', path }] });
    const cells = ['paused', 'unsubscribed'];

    expect(await optedOut('Status', cells, to('profile.listStatus'))).toEqual(['unsubscribed']);
    expect(await optedOut('Status', cells, to('skip'))).toEqual([]);
  });

  test('nested JSON is read as columns are', async () => {
    const record = { email: 'a@example.com', email_marketing_consent: { state: 'not_subscribed' } };
    expect((await read(JSON.stringify([record]))).events[0].profile.consent).toEqual({
      email: false,
    });
  });
});

test.each([
  ['Accepts SMS Marketing', ['no']],
  ['Do Not Call', ['true']],
  ['Unsubscribe URL', ['https://example.com/unsubscribe?u=1']],
  ['Bounce rate', ['0.5']],
  ['Consent source', ['Checkout']],
  ['Opt-in date', ['2024-03-25', '']],
  ['active_subscription', ['false']],
  ['Status', ['gold', 'silver']],
  ['Marketing channel', ['Search', 'Radio']],
  ['State', ['Texas', 'OR']],
  ['Notes', ['Likes tea', 'Unsubstantiated claim']],
  ['Promo code', ['SPRING', 'none']],
  ['Active', ['true', '']],
  ['deleted_at', ['', 'NULL']],
  ['IsDeleted', ['0']],
  ['Last Active', ['2024-03-25']],
  ['MailingState', ['OR', 'Texas']],
  ['Marketing emails opened', ['0', '3']],
  ['Permission to track', ['No']],
  ['$consent', ['["email"]']],
])('%s with %j is not about email', async (name, cells) => {
  expect(await optedOut(name, cells)).toEqual([]);
});

// biome-ignore format: one column a line reads as a table
test.each([
  ['consent.sms', { true: true, false: false }],
  ['Accepts SMS Marketing', { yes: true, no: false }],
  ['SMS Marketing Consent', { SUBSCRIBED: true, UNSUBSCRIBED: false, NEVER_SUBSCRIBED: false }],
  ['sms_opt_in', { 1: true, 0: false }],
  ['Text opt-in', { Y: true, N: false }],
  ['SMS Subscription Status', { subscribed: true, unsubscribed: false }],
  ['SMS_BLACKLISTED', { Yes: false, No: undefined }],
  ['Do not text', { x: false }],
  ['SMS Consent Timestamp', { '2024-03-25': undefined }],
  ['SMS status', { delivered: undefined, failed: undefined }],
  ['Text', { yes: undefined }],
])('%s says of texts: %j', async (name, meanings) => {
  const { events } = await read(tableOf(name, Object.keys(meanings)));
  expect(events.map(({ profile }) => profile?.consent)).toEqual(
    Object.values(meanings).map((sms) => (sms === undefined ? undefined : { sms })),
  );
});

test('a value in doubt in a column about texts stops the import', async () => {
  await expect(read(tableOf('SMS consent', ['yes', 'later']))).rejects.toThrow(
    'must not be texted',
  );
});

test('in a file of orders, a column about the record is not about its person', async () => {
  const content = 'Email,Total,Active,Archived\na@example.com,5,no,yes';
  expect((await read(content, { event: 'purchase' })).events[0].profile.consent).toBeUndefined();
});

describe('a column in doubt stops the import', () => {
  test.each([
    ['Status', ['active', 'cancelled'], '"cancelled"'],
    ['Status', ['active', 'dormant'], '"dormant"'],
    ['Status', ['1', '3'], '"3"'],
    ['Email status', ['Active', 'Temporary hold'], '"Temporary hold"'],
    ['Subscribed', ['yes', 'maybe'], '"maybe"'],
    ['Unsubscribed', ['no', 'by phone'], '"by phone"'],
    ['Opted out of email: One to One', ['', 'Yes'], '"Yes"'],
    ['Not subscribed', ['yes', 'no'], '"yes", "no"'],
    ['Consent withdrawn', ['yes', ''], '"yes"'],
    ['Consent withdrawn on', ['2024-03-25', ''], '"2024-03-25"'],
    ['GDPR', ['A', 'B'], '"A", "B"'],
    ['Bounces', ['0', '2'], '"2"'],
    ['Global status', ['subscribed', 'inactive'], '"inactive"'],
    ['On Hold', ['0', '1'], '"1"'],
    ['Deceased', ['no', 'yes'], '"yes"'],
    ['Special offers', ['yes', 'no'], '"no"'],
    ['Email valid', ['true', 'false'], '"false"'],
    ['Email preference', ['HTML', 'No email'], '"No email"'],
    ['Groups', ['Customers', 'Opt-outs'], '"Opt-outs"'],
    ['Notes', ['Likes tea', 'Remove from mailing list'], '"Remove from mailing list"'],
    ['Active', ['true', 'false'], '"false"'],
    ['is_enabled', ['1', '0'], '"0"'],
    ['deleted_at', ['', '2024-03-25T10:00:00Z'], '"2024-03-25T10:00:00Z"'],
    ['IsDeleted', ['0', '1'], '"1"'],
    ['Subscription', ['yes', 'no'], '"no"'],
    ['Email Lists', ['General', 'Removed'], '"Removed"'],
    ['Status', ['Current', 'Former'], '"Former"'],
    ['Unsubscribed by link', ['no', 'yes'], '"yes"'],
    ['DOUBLE_OPT-IN', ['Yes', 'No'], '"No"'],
    ['Receive Review/Abandoned Cart Emails?', ['1', '0'], '"0"'],
    [
      'Confirmed email',
      ['Confirmation Not Required', 'Confirmation Required'],
      '"Confirmation Required"',
    ],
    ['cio_subscription_preferences', ['{"a":true}', '{"a":false}'], JSON.stringify('{"a":false}')],
    ['dnc_reason', ['', '3'], '"3"'],
    ['Emails', ['on', 'off'], '"off"'],
    ['Keep me updated', ['Yes', 'No'], '"No"'],
    ['Segment', ['Buyers', 'Spam complaints'], '"Spam complaints"'],
    ['Kontakt erlaubt', ['ja', 'nein'], '"nein"'],
    ['Tags', ['vip', '"vip, do-not-email"'], '"do-not-email"'],
    ['Notes', ['Likes tea', 'Asked to unsubscribe'], '"Asked to unsubscribe"'],
  ])('%s with %j', async (name, cells, doubts) => {
    const refusal = await read(tableOf(name, cells)).catch((error) => error);

    expect(refusal.facts.field).toBe('optOut');
    expect(refusal.message).toContain(`mean that: ${doubts}?`);
    expect(refusal.message).toContain(`--opt-out "${name}=`);
  });

  test('however far down its one odd value is', async () => {
    const notes = Array.from({ length: 500 }, (_, n) => `Note number ${n}`);
    await expect(read(tableOf('Notes', [...notes, 'do not contact']))).rejects.toThrow('--opt-out');
  });

  test.each([
    ['Status', ['active', 'paused', 'held', 'bounced'], ['Paused'], ['paused', 'bounced']],
    ['Status', ['active', 'paused', 'held'], ['*'], ['paused', 'held']],
    ['Status', ['active', 'paused', 'bounced'], [], ['bounced']],
    ['Blocked', ['TRUE', '1', 'no'], ['yes'], ['TRUE', '1']],
    ['Newsletter', ['yes', 'no'], ['yes'], ['yes']],
    ['Newsletter', ['x', ''], ['(empty)'], ['']],
    ['Tags', ['vip', '"vip, dnc"'], ['dnc'], ['"vip, dnc"']],
    ['Group', ['7', '9'], ['9'], ['9']],
    [
      'Consent withdrawn on',
      ['2024-03-25', '2024-04-01', ''],
      ['2024-03-25'],
      ['2024-03-25', '2024-04-01'],
    ],
  ])('%s with %j is settled by %j', async (column, cells, values, expected) => {
    expect(await optedOut(column, cells, { optOut: [{ column, values }] })).toEqual(expected);
  });

  test('a mistyped answer is refused', async () => {
    const answer = (column: string, value: string) =>
      read(tableOf('Status', ['active', 'paused']), { optOut: [{ column, values: [value] }] });

    await expect(answer('Status', 'pasued')).rejects.toThrow('Did you mean "paused"?');
    await expect(answer('Sattus', 'paused')).rejects.toThrow('--opt-out "Status=');
  });

  test('a file of opt-outs is asked about unless its columns speak for each row', async () => {
    const reasons = (...cells: string[]) =>
      read(tableOf('Unsubscribe reason', cells), {}, 'unsubscribed.csv');
    const list = 'Email\na@example.com';

    await expect(reasons('Too many', '')).rejects.toThrow('--opt-out-file');
    expect((await reasons('Too many', 'Moved')).events).toHaveLength(2);
    const mixed = await read(tableOf('Unsubscribed', ['yes', 'no']), {}, 'opt-outs.csv');
    expect(mixed.events.map(({ profile }) => profile?.consent?.email)).toEqual([false, undefined]);
    await expect(read(list, {}, 'subscribers_junk.csv')).rejects.toThrow('--opt-out-file');
    expect((await read(list, { event: 'purchase' }, 'archived.csv')).events).toHaveLength(1);
  });

  test('a file that says it by its name alone is asked about, and no other', async () => {
    const archive = zip({
      'active.csv': 'Email\na@example.com',
      'Unsubscribes.csv': 'Email\nb@example.com',
    });
    const consentWith = async (optOutFile: boolean) =>
      (await read(archive, { optOutFile })).events.map(({ profile }) => profile?.consent.email);

    await expect(read(archive)).rejects.toThrow(/Unsubscribes.csv.*--opt-out-file/);
    expect(await consentWith(true)).toEqual([undefined, false]);
    expect(await consentWith(false)).toEqual([undefined, undefined]);
  });
});

describe("a refused row's opt-out is kept", () => {
  const optOut = { event: 'identify', passive: true, profile: { consent: { email: false } } };

  test.each([
    ['a bad time', 'Email,Date,Total,Newsletter\na@example.com,someday,5,no'],
    ['a bad amount', 'Email,Total,Newsletter\na@example.com,lots,no'],
    ['a failed payment', 'Email,Total,Status,Newsletter\na@example.com,5,failed,no'],
    ['a rounded id', 'Customer ID,Email,Total,Newsletter\n1.2E+11,a@example.com,5,no'],
    ['a stray comma before it', 'Name,Email,Total,Newsletter\nLee, Ana,a@example.com,5,no'],
    ['a stray comma after it', 'Email,Newsletter,Name,Total\na@example.com,no,Lee, Ana,5'],
  ])('with %s', async (_cause, content) => {
    const { events, refused } = await read(content, { event: 'purchase' });

    expect(refused).toHaveLength(1);
    expect(events).toEqual([{ ...optOut, email: 'a@example.com' }]);
  });

  test('for each address of a cell that has several', async () => {
    for (const cell of ['a@example.com; b@example.com', 'a@example.com ::: b@example.com']) {
      const { events } = await read(`Email,Unsubscribed\n${cell},yes`);
      expect(events).toMatchObject(
        ['a', 'b'].map((name) => ({ email: `${name}@example.com`, profile: optOut.profile })),
      );
    }
  });

  test('where Mailchimp gives it a time that cannot be read', async () => {
    const { events } = await read('Email Address,UNSUB_TIME\na@example.com,last spring');
    expect(events.at(-1)).toEqual({ ...optOut, email: 'a@example.com' });
  });
});
