import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DAY_MS } from '../../src/domain/common/time.ts';
import { type Cells, combine, combineAll } from '../../src/domain/profile/cells.ts';
import { Tally } from '../../src/domain/profile/did/tally.ts';
import { naiveDid } from '../support/naive-did.ts';

const pick = (event: string) => ({ event, filter: null, rule: { type: 'everyone' } });

test('what a tally forgets changes no answer, in any order and through a merge', () => {
  const events = fc.array(
    fc.record({
      event: fc.constantFrom('view', 'view', 'view', 'view', 'open', 'click'),
      day: fc.integer({ min: 0, max: 30 }),
      side: fc.nat(1),
    }),
    { maxLength: 40, size: 'max' },
  );
  const dids = fc.record({
    atLeast: fc.nat(2),
    atMost: fc.constantFrom(undefined, 2, 4),
    withinDays: fc.constantFrom(undefined, 5, 20),
    followedBy: fc.constantFrom(undefined, pick('open')),
    notFollowedBy: fc.constantFrom(undefined, pick('click')),
  });

  const property = fc.property(events, dids, (sent, did) => {
    const tally = new Tally({ type: 'did', match: pick('view'), ...did }, () => []);
    const sides: Cells[] = [new Map(), new Map()];
    for (const [index, { event, day, side }] of sent.entries()) {
      const activity = { type: event, time: day * DAY_MS, identifiers: {}, attributes: {} };
      tally.record(activity, String(index), (name, cell) => combine(sides[side], name, cell, 9));
      tally.prune(sides[side]);
    }
    const [facts, other] = sides;
    combineAll(facts, other, 9);

    const dated = sent.map(({ event, day }) => ({ event, timestamp: day * DAY_MS }));
    const countAt = (now: number) => tally.field.read({ facts, now });
    for (let now = 30 * DAY_MS; now <= 51 * DAY_MS; now += DAY_MS) {
      const holds = countAt(now) >= did.atLeast && countAt(now) <= (did.atMost ?? Infinity);
      expect(holds).toBe(naiveDid({ event: 'view', ...did }, dated, now));
      const changes = countAt(now + DAY_MS) !== countAt(now);
      expect(tally.nextChange(facts, now) === now + DAY_MS).toBe(changes);
    }
  });
  fc.assert(property, { seed: 22, numRuns: 1_000 });
});
