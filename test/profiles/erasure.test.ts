import { describe, expect, onTestFinished, test } from 'vitest';
import { READ_MODEL_FILE } from '../../src/app/open-app.ts';
import { PARTITION_ROWS } from '../../src/projections/stored-rows.ts';
import { startBaton } from '../support/baton.ts';
import { stores } from '../support/stores.ts';
import {
  ERASE,
  erase,
  fieldsOf,
  forGood,
  identify,
  importRows,
  onDisk,
  uid,
  view,
} from './support.ts';

const ANA = 'ana@example.com';

describe.for(stores)('on $name', (store) => {
  test('the person is gone for good, and a new sign-up starts empty', async ({ skip }) => {
    skip(!!store.skipReason, store.skipReason);
    const log = await store.create();
    onTestFinished(() => log.dispose());
    const baton = await startBaton({ env: { BATON_STORE_URL: log.url } });

    await baton.track(
      identify({ _uid: 'c' }, { city: 'Privateville' }, '2027-01-01'),
      { ...identify({ email: ANA, _uid: 'c' }, { name: 'Private' }), messageId: 'Private id' },
      view({ userId: 'ben' }),
    );
    await baton.publish(await baton.createExperience({ name: 'Hello' }));
    await baton.decide(ANA);
    await baton.restart();
    const { id } = await baton.profile(ANA);
    expect(onDisk(baton, /Private/g).size).toBe(1);

    expect(await erase(baton, ANA)).toEqual({ complete: true });
    await forGood(baton, async () => {
      for (const who of [ANA, uid('c'), { key: 'id', value: id }]) {
        expect(await baton.profile(who)).toBeNull();
      }
      expect([await baton.size('all'), await baton.size('hello_decision')]).toEqual([1, 0]);
      expect([...onDisk(baton, /private|ana@/gi)]).toEqual([]);
    });

    await baton.clock.advance(1_000);
    await baton.track({ event: 'register', email: ANA });
    await forGood(baton, async () => {
      const fields = await fieldsOf(baton, ANA);
      expect([fields.eventCount, fields.name, fields.deliveries]).toEqual([
        1,
        undefined,
        undefined,
      ]);
    });
  });
});

test('no byte is left in any file, among thousands of profiles', { timeout: 120_000 }, async () => {
  const baton = await startBaton();
  const numbers = Array.from({ length: 2_500 }, (_, n) => n);
  const mark = (kind: string, n: number) => `${kind}<${n}>`;

  const everyone = (profileOf: (n: number, kind: string) => object) => [
    ...numbers.map((n) => identify({ userId: mark('user', n) }, profileOf(n, 'diet'))),
    ...numbers.map((n) => identify({ _uid: mark('cookie', n) }, profileOf(n, 'pet'))),
  ];

  await baton.track(...everyone((n, kind) => ({ name: mark('name', n), [kind]: mark(kind, n) })));

  // Each value is in one row, so a second occurrence is a copy that SQLite has left behind.
  const withCopies = (pattern: RegExp) =>
    [...onDisk(baton, pattern, [READ_MODEL_FILE])]
      .filter(([, count]) => count > 1)
      .map(([match]) => Number(/\d+/.exec(match)));
  const copied = () => [
    withCopies(/diet<\d+>/g),
    withCopies(/(pet|cookie)<\d+>/g).filter((n) => numbers.length + n >= PARTITION_ROWS),
  ];

  // It does so when rows grow unevenly, and it moves their neighbours. Each restart writes them.
  await baton.restart();
  for (let round = 1; copied().some((list) => list.length === 0); round++) {
    expect(round, 'rounds without a copy to erase').toBeLessThan(10);
    const notes = (n: number) => 'x'.repeat((n * 7919 * round) % (round * 200));
    await baton.track(...everyone((n) => ({ notes: notes(n) })));
    await baton.restart();
  }
  const people = [...new Set(copied().flatMap((list) => list.slice(0, 5)))];

  // The cookies' rows are merged away, and some of them are far from the rows that take them in.
  await baton.track(
    ...people.map((n) => view({ userId: mark('user', n), _uid: mark('cookie', n) })),
  );
  for (const n of people) await erase(baton, mark('user', n));

  const left = onDisk(baton, /(?<=(user|cookie|name|diet|pet)<)\d+(?=>)/g);
  expect(people.filter((n) => left.has(String(n)))).toEqual([]);
  expect(left.size).toBe(numbers.length - people.length);
});

test('imports, earlier events and what is done to them do not bring a person back', async () => {
  const baton = await startBaton();
  await baton.track(identify({ userId: 'ana', email: ANA }));
  await erase(baton, 'ana');
  await baton.clock.advance(60_000);

  const imported = await importRows(
    baton,
    identify({ email: ANA }),
    view({ userId: 'ana' }, '2027-03-01T12:00:30Z'),
  );
  const tracked = await baton.track(view({ email: ANA }, '2027-02-01'), {
    event: 'open',
    email: ANA,
  });
  expect([imported.rejected_count, tracked.rejected.length]).toEqual([2, 2]);
  expect(tracked.rejected[0].reason).toMatch('erased');
  expect(await baton.size('all')).toBe(0);
});

test('erasing what a shared cookie did by itself leaves its users as they were', async () => {
  const baton = await startBaton();
  await baton.track(
    view({ _uid: 'kiosk' }),
    identify({ userId: 'ana', _uid: 'kiosk' }, { plan: 'gold' }),
    identify({ userId: 'ben', _uid: 'kiosk' }),
    view({ _uid: 'kiosk' }),
  );
  await erase(baton, uid('kiosk'));

  await forGood(baton, async () => {
    expect(await fieldsOf(baton, 'ana')).toMatchObject({ plan: 'gold', eventCount: 2 });
    expect(await baton.size('all')).toBe(2);
  });
});

test("a rebuild keeps what an erased person's events did to others", async () => {
  const baton = await startBaton();
  const family = 'family@example.com';
  await baton.track(
    identify({ userId: 'ana', customId: 'a', email: family }),
    identify({ userId: 'ben', email: family, _uid: 'tablet' }),
    identify({ customId: 'cy', email: family }),
    identify({ userId: 'dee', email: 'dee@example.com' }),
    identify(
      { userId: 'ana', email: 'dee@example.com', _uid: 'tablet' },
      { consent: { email: false } },
    ),
  );
  await erase(baton, 'ana');

  await forGood(baton, async () => {
    expect((await baton.profile('ben')).identifiers).toEqual([{ key: 'userId', value: 'ben' }]);
    expect((await fieldsOf(baton, 'dee'))['consent.email']).toBe(false);
    expect(await baton.size('all')).toBe(3);
  });
});

test('erasing needs an admin, and a person', async () => {
  const baton = await startBaton();
  const who = { who: uid('c') };
  expect((await (await baton.as('EDITOR')).refusal(ERASE, who)).code).toBe('FORBIDDEN');
  expect((await baton.refusal(ERASE, who)).code).toBe('NOT_FOUND');
});
