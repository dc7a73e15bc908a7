import fc from 'fast-check';
import { expect, test } from 'vitest';
import { imported, undo } from '../import/support.ts';
import { startBaton } from '../support/baton.ts';
import { defineComputedFields, happening, named } from './arbitraries.ts';
import { ERASE, fieldsOf, fromBrowser, SPLIT } from './support.ts';

const SEED = 2027;

/** Between statements of an order with one time the log decides, so each gets a time of its own. */
function numbered(event, index: number) {
  const timestamp = event.transaction ? Date.parse(event.timestamp) + index : event.timestamp;
  return { ...event, timestamp, messageId: index };
}

test("arrival order and resends do not change a person's fields", { timeout: 60_000 }, async () => {
  const baton = await startBaton();
  await defineComputedFields(baton);

  const [userId, email] = ['~', '~@example.com'];
  const links = [
    { userId, email },
    { email, _uid: '~phone' },
    { userId, _uid: '~laptop' },
  ];
  const who = fc.constantFrom(
    { userId },
    { email },
    { _uid: '~phone' },
    { _uid: '~laptop' },
    ...links,
  );
  const histories = fc
    .tuple(fc.array(fc.tuple(who, happening), { maxLength: 25, size: 'max' }), happening)
    .map(([events, linking]) => [...events, ...links.map((link) => [link, linking])])
    // A bounce is of an address. One that names none closes whichever the person has on its arrival.
    .map((events) =>
      events.map(([ids, event]) => [event.event === 'bounce' ? { ...ids, email } : ids, event]),
    )
    .map((events) => events.map(([ids, event], index) => [ids, numbered(event, index)]))
    .chain((events) => {
      const twice = [...events, ...events];
      return fc.tuple(fc.constant(events), fc.shuffledSubarray(twice, { minLength: twice.length }));
    });

  let people = 0;
  async function fieldsAfter(...batches) {
    const prefix = `p${people++}`;
    for (const batch of batches) {
      await baton.track(...batch.map(([ids, event]) => ({ ...event, ...named(prefix, ids) })));
    }
    const { emailHash: _, ...fields } = await fieldsOf(baton, prefix + userId);
    return JSON.parse(JSON.stringify(fields).replaceAll(`${prefix}~`, '~'));
  }

  const property = fc.asyncProperty(histories, async ([events, shuffled]) => {
    const inOrder = await fieldsAfter(events);
    expect(inOrder.eventCount).toBe(events.length);
    expect(await fieldsAfter(shuffled.slice(0, 9), shuffled.slice(9))).toEqual(inOrder);
  });
  await fc.assert(property, { seed: SEED, numRuns: 40 });
});

const POOL = {
  userId: ['ana', 'ben'],
  username: ['a', 'b'],
  email: ['a@example.com', 'b@example.com'],
  _uid: ['c1', 'c2', 'c3', 'c4'],
};
const IDENTITIES = Object.entries(POOL).flatMap(([key, values]) =>
  values.map((value) => [key, value]),
);

/** Gives the number of events that were taken back. */
async function undoAsPreviewed(baton, id: string): Promise<number> {
  const { sample: _, audiences, ...counts } = await undo(baton, id, true);
  const shift = audiences.find(({ audience }) => audience.slug === 'all');
  const size = (await baton.size('all')) + (shift?.joining ?? 0) - (shift?.leaving ?? 0);

  expect(await undo(baton, id)).toMatchObject(counts);
  expect(await baton.size('all')).toBe(size);
  return counts.events;
}

test('any tangle of identifiers, splits, undos and erasures stays whole', {
  timeout: 120_000,
}, async () => {
  const env = { BATON_LIMIT_IDENTIFIERS: '5', BATON_LIMIT_UNPROVEN_OPT_OUTS_PER_HOUR: '1000' };
  const baton = await startBaton({ env });
  await defineComputedFields(baton);

  const pooled = Object.entries(POOL).map(([kind, values]) => [kind, fc.constantFrom(...values)]);
  const sighting = fc
    .tuple(
      fc.subarray(Object.keys(POOL), { minLength: 1, maxLength: 3 }),
      fc.record(Object.fromEntries(pooled)),
    )
    .map(([kinds, values]) => Object.fromEntries(kinds.map((kind) => [kind, values[kind]])));
  const step = fc.oneof(
    {
      weight: 4,
      arbitrary: fc.record({
        from: fc.constantFrom('server', 'browser', 'file'),
        events: fc.array(fc.tuple(sighting, happening), { minLength: 1, maxLength: 4 }),
      }),
    },
    { weight: 1, arbitrary: fc.record({ undoes: fc.constant(true) }) },
    { weight: 1, arbitrary: fc.record({ split: fc.constantFrom(...IDENTITIES) }) },
  );
  const tangles = fc.sample(fc.array(step, { minLength: 4, maxLength: 10, size: 'max' }), {
    seed: SEED,
    numRuns: 20,
  });

  let stored = 0;
  for (const [run, steps] of tangles.entries()) {
    const imports: string[] = [];
    for (const { split, undoes, events, from } of [...steps, { undoes: true }] as any[]) {
      if (undoes) {
        const id = imports.shift();
        if (id) stored -= await undoAsPreviewed(baton, id);
        continue;
      }
      if (split) {
        await baton.request(SPLIT, { who: { key: split[0], value: `${run}${split[1]}` } });
        continue;
      }
      const batch = events.map(([ids, event]) => ({ ...event, ...named(`${run}`, ids) }));
      if (from === 'file') imports.push(await imported(baton, ...batch));
      else await (from === 'server' ? baton.track(...batch) : fromBrowser(baton, ...batch));
      stored += batch.length;
    }
  }

  async function everyone() {
    const { profiles } = await baton.graphql(`{ profiles(first: 1000) { nodes {
      id fields identifiers { key value } timeline { totalCount }
    } } }`);
    const people = profiles.nodes.sort((a, b) => a.id.localeCompare(b.id));

    const held = people.flatMap(({ identifiers }) =>
      identifiers.map((each) => JSON.stringify(each)),
    );
    expect(new Set(held).size).toBe(held.length);
    for (const { identifiers, fields, timeline } of people) {
      expect(identifiers.filter(({ key }) => key === 'userId').length).toBeLessThan(2);
      expect(fields.eventCount).toBe(timeline.totalCount);
    }
    return people;
  }

  const before = await everyone();
  expect(before.reduce((sum, { fields }) => sum + fields.eventCount, 0)).toBe(stored);
  await baton.rebuild();
  expect(await everyone()).toEqual(before);

  // Not by id: ids differ from log to log, and an erasure changes that of whoever shared a cookie.
  const erased = before
    .map(({ identifiers }) => identifiers)
    .sort((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)))
    .filter((_, index) => index % 4 === 0);
  for (const identifiers of erased) {
    const holders = await Promise.all(identifiers.map((each) => baton.profile(each)));
    const who = identifiers[holders.findIndex(Boolean)];
    if (who) await baton.graphql(ERASE, { who });
  }
  const eventsLeft = async () =>
    (await everyone()).reduce((sum, { fields }) => sum + fields.eventCount, 0);
  const left = await eventsLeft();
  await baton.rebuild();

  expect(await eventsLeft()).toBe(left);
  expect(left).toBeLessThan(stored);
  for (const identity of erased.flat()) expect(await baton.profile(identity)).toBeNull();
});
