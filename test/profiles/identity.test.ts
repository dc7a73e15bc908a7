import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { fieldsOf, forGood, fromBrowser, identify, SPLIT, split, uid, view } from './support.ts';

const ANA = 'ana@example.com';
const BEN = 'ben@example.com';

describe('joining', () => {
  test('a placeholder links nobody', async () => {
    const baton = await startBaton();
    const placeholders = ['undefined', 'NULL', '[object Object]', '', ' ', null, false];
    await baton.track(
      ...placeholders.flatMap((_uid) => [
        identify({ userId: 'ana', _uid, email: _uid }),
        identify({ userId: 'ben', _uid, email: _uid }),
      ]),
    );
    expect(await baton.size('all')).toBe(2);
    expect((await baton.profile('ana')).identifiers).toEqual([{ key: 'userId', value: 'ana' }]);
  });

  test('a list of addresses is no identifier', async () => {
    const baton = await startBaton();
    await baton.track(identify({ userId: 'ana', email: 'ana@example.com, ben@example.com' }));
    expect((await baton.profile('ana')).identifiers).toEqual([{ key: 'userId', value: 'ana' }]);
  });

  test('a phone signs up and buys; a laptop browses, then signs in', async () => {
    const baton = await startBaton();
    await baton.track(
      { event: 'register', _uid: 'phone', email: ANA, profile: { name: 'Ana' } },
      { event: 'purchase', _uid: 'phone', transaction: { total: 20 } },
      view({ _uid: 'laptop' }),
      view({ _uid: 'laptop' }),
    );
    const laptopId = (await baton.profile(uid('laptop'))).id;
    await baton.track({ event: 'login', _uid: 'laptop', email: ANA });

    await forGood(baton, async () => {
      expect(await baton.size('all')).toBe(1);
      expect(await fieldsOf(baton, { key: 'id', value: laptopId })).toMatchObject({
        name: 'Ana',
        totalSpent: 20,
        pageviewCount: 2,
      });
    });
  });

  test('20 parallel identifies of one new email give one profile with 20 traits', async () => {
    const baton = await startBaton();
    const traits = Array.from({ length: 20 }, (_, n) => ({ [`trait${n}`]: n }));
    await Promise.all(traits.map((trait) => baton.track(identify({ email: ANA }, trait))));

    expect(await baton.size('all')).toBe(1);
    expect(await fieldsOf(baton, ANA)).toMatchObject(Object.assign({}, ...traits));
  });

  test('each of the eight identifiers finds the person', async () => {
    const baton = await startBaton();
    const emailHash = createHash('sha256').update(ANA).digest('hex');
    const ids = { userId: '00001', customId: 7, customId2: 'b', customId3: 'c', username: 'Ana' };
    await baton.track(
      view({ emailHash: emailHash.toUpperCase() }),
      identify({ ...ids, email: ' Ana@Example.COM ', _uid: 'u' }),
    );

    const expected = { ...ids, customId: '7', email: ANA, emailHash, _uid: 'u' };
    for (const [key, value] of Object.entries(expected)) {
      expect(await fieldsOf(baton, { key, value })).toMatchObject({ ...expected, eventCount: 2 });
    }
    expect(await baton.profile('1')).toBeNull();
  });

  test('a shared email stays with its first holder', async () => {
    const baton = await startBaton();
    await baton.track(
      identify({ userId: 'ana', email: ANA }),
      identify({ userId: 'ben', email: ANA }),
    );
    expect((await fieldsOf(baton, ANA)).userId).toBe('ana');
    expect(await fieldsOf(baton, 'ben')).not.toHaveProperty('email');
  });

  test('a higher identifier joins two addresses, and the latest is in use', async () => {
    const baton = await startBaton();
    await baton.track(
      view({ email: BEN }, '2027-01-01'),
      identify({ userId: 'ana', email: ANA }, {}, '2027-01-03'),
      identify({ userId: 'ana', email: BEN }, {}, '2027-01-02'),
    );
    await baton.createAudience('at_ben', `FILTER email = "${BEN}"`);
    expect(await fieldsOf(baton, BEN)).toMatchObject({ email: ANA, eventCount: 3 });
    expect(await baton.size('at_ben')).toBe(0);

    await baton.track(view({ email: BEN }));
    expect(await baton.size('at_ben')).toBe(1);
  });

  test("a shared cookie's earlier events stay, and its later ones are nobody's", async () => {
    const baton = await startBaton();
    const _uid = 'kiosk';
    await baton.track(
      view({ _uid }),
      identify({ email: ANA, _uid }),
      identify({ email: BEN, _uid }),
      view({ _uid }),
      view({ _uid }),
      identify({ email: ANA, _uid }),
    );

    await forGood(baton, async () => {
      expect((await fieldsOf(baton, ANA)).pageviewCount).toBe(1);
      expect((await fieldsOf(baton, BEN)).pageviewCount).toBeUndefined();
      const kiosk = await baton.profile(uid(_uid));
      expect([kiosk.fields.pageviewCount, kiosk.identifiers.length]).toEqual([2, 1]);
    });
  });

  test('past the limit the oldest cookies drop off, and their events stay', async () => {
    const baton = await startBaton({ env: { BATON_LIMIT_IDENTIFIERS: '3' } });
    for (const day of [1, 2, 3, 4]) {
      const [_uid, at] = [`c${day}`, `2027-01-0${day}`];
      await baton.track(view({ _uid }, at), identify({ userId: 'ana', _uid }, {}, at));
    }

    const { identifiers, fields } = await baton.profile('ana');
    expect(identifiers.map(({ value }) => value).sort()).toEqual(['ana', 'c3', 'c4']);
    expect(fields.pageviewCount).toBe(4);
    expect(await baton.profile(uid('c1'))).toBeNull();
  });
});

describe('splitting', () => {
  test.for([ANA, uid('c')])('off %j gives each its own again, for good', async (who) => {
    const baton = await startBaton();
    await baton.createAudience('oslo_gold', 'FILTER AND (plan = "gold", city = "Oslo")');
    await baton.track(
      identify({ email: ANA }, { plan: 'gold' }),
      identify({ _uid: 'c' }, { city: 'Oslo' }),
    );
    const ids = [(await baton.profile(ANA)).id, (await baton.profile(uid('c'))).id];
    await baton.track(identify({ email: ANA, _uid: 'c' }));
    expect(await baton.size('oslo_gold')).toBe(1);

    expect(await split(baton, who)).toHaveLength(2);
    await baton.track(identify({ email: ANA, _uid: 'c' }));

    await forGood(baton, async () => {
      const [email, cookie] = [await baton.profile(ANA), await baton.profile(uid('c'))];
      expect([email.id, email.fields.plan, email.fields.city]).toEqual([ids[0], 'gold', undefined]);
      expect([cookie.id, cookie.fields.plan, cookie.fields.city]).toEqual([
        ids[1],
        undefined,
        'Oslo',
      ]);
      expect([email.fields.eventCount, cookie.fields.eventCount]).toEqual([3, 1]);
      expect([await baton.size('all'), await baton.size('oslo_gold')]).toEqual([2, 0]);
    });
  });

  test('an identifier takes along what was tied through it', async () => {
    const baton = await startBaton();
    await baton.track(
      view({ email: BEN, _uid: 'his' }),
      view({ userId: 'ana', email: BEN, _uid: 'hers' }),
    );
    await split(baton, BEN);

    expect((await fieldsOf(baton, uid('his'))).email).toBe(BEN);
    expect((await fieldsOf(baton, uid('hers'))).userId).toBe('ana');
  });

  test('a lone identifier, an unknown one and a viewer are refused', async () => {
    const baton = await startBaton();
    await baton.track(view({ _uid: 'c' }));
    const codeOf = async (client, who) => (await client.refusal(SPLIT, { who })).code;

    expect(await codeOf(baton, uid('c'))).toBe('BAD_USER_INPUT');
    expect(await codeOf(baton, uid('d'))).toBe('NOT_FOUND');
    expect(await codeOf(await baton.as('VIEWER'), uid('c'))).toBe('FORBIDDEN');
  });
});

describe('an untrusted event', () => {
  test('attaches a cookie to a known person, and fills no missing identifier', async () => {
    const baton = await startBaton();
    await baton.track(identify({ userId: 'ana' }));
    await fromBrowser(
      baton,
      view({ _uid: 'c' }),
      identify({ userId: 'ana', email: ANA, _uid: 'c' }),
    );
    const fields = await fieldsOf(baton, 'ana');
    expect(fields).toMatchObject({ _uid: 'c', pageviewCount: 1 });
    expect(fields).not.toHaveProperty('email');
  });

  test('never joins two identified profiles, even through a third', async () => {
    const baton = await startBaton();
    await baton.track(identify({ username: 'ana', _uid: 'c' }), identify({ email: BEN }));
    await fromBrowser(
      baton,
      identify({ username: 'ana', email: BEN }),
      identify({ email: BEN, _uid: 'c' }),
      identify({ userId: 'new', username: 'ana', email: BEN }),
    );
    expect(await baton.size('all')).toBe(2);
    expect(await fieldsOf(baton, BEN)).not.toHaveProperty('username');
  });

  test('never replaces an address or a phone, and gives way to a trusted one', async () => {
    const baton = await startBaton();
    const ana = (email: string, phone: string | null, at?: string) =>
      identify({ userId: 'ana', email }, { phone }, at);

    await fromBrowser(baton, ana('first@example.com', '1'));
    await fromBrowser(baton, ana('second@example.com', null));
    expect(await fieldsOf(baton, 'ana')).toMatchObject({ email: 'first@example.com', phone: '1' });

    await baton.track(ana(ANA, '2', '2020-01-01'));
    await fromBrowser(baton, ana('first@example.com', '3'), ana(BEN, '4', '0001-01-01'));
    expect(await fieldsOf(baton, 'ana')).toMatchObject({ email: ANA, phone: '2' });
  });

  test('creates only so many fields, however many requests race', async () => {
    const baton = await startBaton({ env: { BATON_LIMIT_UNTRUSTED_FIELDS: '5' } });
    const replies = await Promise.all(
      Array.from({ length: 30 }, (_, n) =>
        fromBrowser(baton, identify({ _uid: 'c' }, { [`f${n}`]: 1 })),
      ),
    );
    expect(replies.filter(({ message_count }) => message_count === 1)).toHaveLength(5);
    expect(replies.find(({ rejected }) => rejected[0]).rejected[0].reason).toMatch('limit of 5');

    await baton.track(identify({ _uid: 'c' }, { plan: 'gold' }));
    const known = identify({ _uid: 'c' }, { plan: 'free', firstName: 'Ana' });
    expect((await fromBrowser(baton, known)).message_count).toBe(1);
  });
});
