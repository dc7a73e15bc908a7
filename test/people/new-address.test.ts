import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { imported, undo } from '../import/support.ts';
import {
  erase,
  fieldsOf,
  forGood,
  identify,
  importRows,
  split,
  UPDATE,
  uid,
  update,
} from '../profiles/support.ts';
import { ANA, BEN, DAY, openShop, plan } from '../sends/shop.ts';
import { shopWithAna, tokenFor } from '../strangers/support.ts';
import { startBaton } from '../support/baton.ts';
import { identityOf } from '../support/client.ts';
import { createExport, settle, startWithGold } from '../support/syncing.ts';
import { eventsWith } from './support.ts';

const NEW = 'new@example.com';
const NO = { consent: { email: false } };

const buy = (who: object, total: number) => ({ event: 'purchase', ...who, transaction: { total } });

async function merge(baton, who, email: string) {
  const { id } = await baton.refusal(UPDATE, { who: identityOf(who), input: { email } });
  return update(baton, who, { email, mergeWith: id });
}

describe('a new address', () => {
  test('keeps the history and gets the mail, whatever still names the old one', async () => {
    const { baton, launch, recipients } = await openShop();
    await baton.track(plan(ANA, 'gold'), buy({ email: ANA }, 70));
    const { id } = await baton.profile(ANA);
    await update(baton, ANA, { email: NEW });

    baton.clock.jump(DAY);
    await baton.track(buy({ email: ANA }, 5), identify({ userId: '7', email: ANA }));
    await importRows(baton, identify({ email: ANA }));

    await forGood(baton, async () => {
      const fields = { email: NEW, userId: '7', totalSpent: 75 };
      expect(await baton.profile(NEW)).toMatchObject({ id, fields });
      expect(await baton.size('all')).toBe(1);
    });
    await launch('news');
    await baton.runJobs();
    expect(recipients()).toEqual([NEW]);
  });

  test('can be changed back, and the past shows the one of its day', async () => {
    const baton = await startBaton();
    await baton.track(identify({ email: ANA }));
    const times = [];
    for (const email of [NEW, BEN, ANA]) {
      times.push(new Date(baton.clock.now()).toISOString());
      baton.clock.jump(DAY);
      expect((await update(baton, ANA, { email })).fields.email).toBe(email);
    }

    const query = `query ($who: IdentityInput!, $asOf: DateTime) {
      profile(identity: $who, asOf: $asOf) { fields }
    }`;
    const past = [];
    for (const asOf of times) {
      past.push((await baton.graphql(query, { who: identityOf(ANA), asOf })).profile.fields.email);
    }
    expect(past).toEqual([ANA, NEW, BEN]);
  });

  test('carries an opt-out over, and leaves a bounce behind', async () => {
    const baton = await startBaton();
    await baton.track(identify({ email: ANA }, NO), { event: 'bounce', email: BEN });

    expect((await update(baton, ANA, { email: NEW })).fields['consent.email']).toBe(false);
    const { fields } = await update(baton, BEN, { email: 'benjamin@example.com' });
    expect(fields).not.toHaveProperty(['consent.email']);
  });

  test('carries over an opt-out that was noted while the old one bounced', async () => {
    const baton = await startBaton();
    await baton.track({ event: 'bounce', email: ANA });
    await update(baton, ANA, { profile: NO });

    expect((await update(baton, ANA, { email: NEW })).fields['consent.email']).toBe(false);
  });

  test('gets a mail that was waiting for a retry', async () => {
    const { baton, launch, sendgrid, recipients } = await openShop();
    await baton.track(plan(ANA, 'gold'));
    sendgrid.failWhen(() => true, { status: 429 });
    await launch('news');
    await baton.runJobs();

    await update(baton, ANA, { email: NEW });
    sendgrid.recover();
    await baton.runJobs(DAY);
    expect(recipients()).toEqual([NEW]);
  });

  test('is opted out by the link in a mail to the old one, and gets no mail twice', async () => {
    const { baton, launch, sendgrid, recipients } = await openShop();
    await baton.track(plan(ANA, 'gold'));
    await launch('news');
    await baton.runJobs();
    await update(baton, ANA, { email: NEW });
    await baton.runJobs(DAY);
    expect(recipients()).toEqual([ANA]);

    const [link] = /\/links\/unsubscribe\/[\w-]+/.exec(JSON.stringify(sendgrid.mails));
    await baton.fetch(link, { method: 'POST' });
    expect(await fieldsOf(baton, NEW)).toMatchObject({ email: NEW, 'consent.email': false });
  });

  test.for(['mailchimp', 'meta', 'sendgrid'])(
    'reaches %s in place of the old one',
    async (provider) => {
      const { baton, listed } = await startWithGold(provider, ['ana']);
      await createExport(baton, provider);
      await settle(baton);
      expect(listed('ana', 'new')).toEqual(['ana']);

      await update(baton, ANA, { email: NEW });
      await settle(baton);
      expect(listed('ana', 'new')).toEqual(['new']);
    },
  );

  test('is announced to a webhook, with the old one', async () => {
    const { baton, mock } = await startWithGold('webhook', ['ana']);
    await createExport(baton, 'webhook');
    await settle(baton);
    await update(baton, ANA, { email: NEW });
    await settle(baton);

    expect(mock.events.map(({ data }) => data)).toMatchObject([
      { identifiers: { email: ANA } },
      { identifiers: { email: NEW }, previousIdentifiers: { email: ANA } },
    ]);
  });

  test('outlasts the undo of the import that brought the old one', async () => {
    const baton = await startBaton();
    const id = await imported(baton, identify({ userId: '7', email: ANA }));
    await update(baton, '7', { email: NEW });
    await undo(baton, id);
    await forGood(baton, async () => expect((await fieldsOf(baton, '7')).email).toBe(NEW));
  });

  test('is in a backup, and goes with the old one in an erasure', async () => {
    const baton = await startBaton();
    await baton.track(identify({ email: ANA }));
    await update(baton, ANA, { email: NEW, profile: { firstName: 'Anastasia' } });

    const file = path.join(tempFolder(), 'backup.jsonl.gz');
    await backUp(baton.app.store, file);
    const { baton: restored, settings } = await batonOn();
    await restore(file, settings);
    expect((await fieldsOf(await restored.start(), ANA)).email).toBe(NEW);

    await erase(baton, NEW);
    for (const value of [ANA, NEW, 'Anastasia']) expect(await eventsWith(baton, value)).toEqual([]);
  });
});

describe('a retired address', () => {
  test('proves nothing in a token, though her user id still does', async () => {
    const { baton, browser } = await shopWithAna();
    await update(baton, ANA, { email: NEW });
    const rename = (firstName: string) => ({ event: 'identify', profile: { firstName } });

    expect(
      (
        await browser('d')
          .with(await tokenFor(baton, { email: NEW }))
          .page()
      ).segments,
    ).toContain('gold');

    const byAddress = browser('a').with(await tokenFor(baton, { email: ANA }));
    expect((await byAddress.send(rename('Eve'))).identity_error).toContain('has been replaced');
    await browser('b')
      .with(await tokenFor(baton, { userId: 'u-eve', email: ANA }))
      .send(rename('Eve'));
    expect((await fieldsOf(baton, NEW)).firstName).toBe('Ana');
    expect((await byAddress.page()).segments).not.toContain('gold');

    await browser('c')
      .with(await tokenFor(baton, { userId: 'u-ana', email: ANA }))
      .send(rename('Anita'));
    expect(await fieldsOf(baton, NEW)).toMatchObject({ firstName: 'Anita', email: NEW });
  });

  test.for([
    ['an editor', (baton) => update(baton, 'ben', { email: BEN })],
    ['the shop', (baton) => baton.track(identify({ userId: 'ben', email: BEN }))],
  ] as const)('goes to its real owner when %s says so', async ([, giveToBen]) => {
    const baton = await startBaton();
    await baton.track(buy({ email: BEN }, 70), identify({ userId: 'ana', email: BEN }));
    await baton.track(identify({ userId: 'ben' }));
    await update(baton, 'ana', { email: ANA });
    await giveToBen(baton);
    await baton.track(buy({ email: BEN }, 5));

    await forGood(baton, async () => {
      expect(await fieldsOf(baton, ANA)).toMatchObject({ userId: 'ana', totalSpent: 70 });
      expect(await fieldsOf(baton, BEN)).toMatchObject({ userId: 'ben', totalSpent: 5 });
    });
  });
});

describe("someone else's address", () => {
  test('is refused until the caller names whom to merge with', async () => {
    const baton = await startBaton();
    await baton.track(identify({ email: ANA }), identify({ email: BEN }));
    const [ana, ben] = [await baton.profile(ANA), await baton.profile(BEN)];

    for (const mergeWith of [undefined, ana.id]) {
      const input = { email: BEN, mergeWith, profile: { name: 'Ana' } };
      const refusal = await baton.refusal(UPDATE, { who: identityOf(ANA), input });
      expect(refusal).toMatchObject({ code: 'CONFLICT', field: 'email', id: ben.id });
    }
    expect([await baton.profile(ANA), await baton.profile(BEN)]).toEqual([ana, ben]);
  });

  test('does not merge two customers', async () => {
    const baton = await startBaton();
    await baton.track(identify({ userId: 'ana' }), identify({ userId: 'ben', email: BEN }));
    const input = { email: BEN, mergeWith: (await baton.profile(BEN)).id };
    const { message } = await baton.refusal(UPDATE, { who: identityOf('ana'), input });
    expect(message).toContain('another customer number');
  });

  test('goes to one of two editors who race for it', async () => {
    const baton = await startBaton();
    await baton.track(identify({ email: ANA }), identify({ email: BEN }));
    const tries = await Promise.allSettled(
      [ANA, BEN].map((who) => update(baton, who, { email: NEW })),
    );

    expect(tries.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    expect(await baton.size('all')).toBe(2);
  });

  test.for([
    [{ email: ANA }, { email: BEN }],
    [
      { email: ANA, userId: '7' },
      { email: BEN, _uid: 'phone' },
    ],
    [
      { email: ANA, _uid: 'laptop' },
      { email: BEN, userId: '7', _uid: 'phone' },
    ],
    [{ _uid: 'laptop' }, { email: BEN, userId: '7' }],
  ])('merges %j with %j, and splits again, twice over', async ([first, second]) => {
    const baton = await startBaton();
    await baton.track(buy(first, 70), buy(second, 5));
    const who = first.email ?? uid('laptop');
    const essence = async (each) => {
      const { id, identifiers, fields } = await baton.profile(each);
      return { id, identifiers, email: fields.email, totalSpent: fields.totalSpent };
    };
    const apart = [await essence(who), await essence(BEN)];

    for (let round = 0; round < 2; round++) {
      expect((await merge(baton, who, BEN)).fields).toMatchObject({ email: BEN, totalSpent: 75 });
      await split(baton, BEN);
      expect([await essence(who), await essence(BEN)]).toEqual(apart);
    }
    await baton.rebuild();
    expect([await essence(who), await essence(BEN)]).toEqual(apart);
  });

  test('shows an unproven browser nothing of the person that it is merged into', async () => {
    const { baton, browser } = await shopWithAna();
    const guest = browser('laptop');
    await guest.send(identify({ email: 'typo@example.com' }, { firstName: 'Guest' }));
    await merge(baton, 'typo@example.com', ANA);

    await guest.send({ event: 'identify', profile: { firstName: 'Eve' } });
    expect((await fieldsOf(baton, ANA)).firstName).toBe('Ana');
    expect((await guest.page()).segments).not.toContain('gold');
  });
});

test('after any edits, merges, splits and erasures, a rebuild gives everyone the same address', {
  timeout: 180_000,
}, async () => {
  const address = fc.constantFrom('a', 'b', 'c', 'd');
  const step = fc.record({
    does: fc.constantFrom(
      'buy',
      'buy',
      'sign in',
      'opt out',
      'move',
      'move',
      'move',
      'split',
      'erase',
    ),
    from: address,
    to: address,
  });
  const stories = fc.sample(fc.array(step, { minLength: 10, maxLength: 16 }), {
    seed: 2027,
    numRuns: 40,
  });

  const baton = await startBaton();
  for (const [run, steps] of stories.entries()) {
    for (const { does, from, to } of steps) {
      baton.clock.jump(1_000);
      const [email, other] = [from, to].map((name) => `${name}${run}@example.com`);
      const person = await baton.profile(email);

      if (does === 'buy' || !person) await baton.track(buy({ email }, 1));
      else if (does === 'sign in') await baton.track(identify({ userId: to + run, email }));
      else if (does === 'opt out') await update(baton, email, { profile: NO });
      else if (does === 'erase') await erase(baton, email);
      else if (does === 'split') await split(baton, email).catch(() => {});
      else {
        const mergeWith = (await baton.profile(other))?.id;
        const input = { email: other, mergeWith };
        const { data, errors } = await baton.request(UPDATE, { who: identityOf(email), input });
        if (errors) expect(errors[0].message).toMatch(/was erased|another customer number/);
        else expect(data.updateProfile.fields.email).toBe(other);
        if (data && person.fields['consent.email'] === false) {
          expect(data.updateProfile.fields['consent.email']).toBe(false);
        }
      }
    }
  }

  const everyone = async () => {
    const { profiles } = await baton.graphql('{ profiles(first: 1000) { nodes { id fields } } }');
    return Object.fromEntries(
      profiles.nodes.map(({ id, fields }) => [
        id,
        [fields.userId, fields.email, fields.totalSpent, fields['consent.email']],
      ]),
    );
  };
  const live = await everyone();
  await baton.rebuild();
  expect(await everyone()).toEqual(live);
});
