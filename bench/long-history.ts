// What one person's past adds to their next page view: reading, changing and writing the profile.
// Arguments: [broadcasts, orders or sessions] [views]
import type { Activity } from '../src/domain/activity/activity.ts';
import { DAY_MS } from '../src/domain/common/time.ts';
import { combine, type Recorder } from '../src/domain/profile/cells.ts';
import { recordDelivery } from '../src/domain/profile/deliveries.ts';
import { recordStatement, statementOf } from '../src/domain/profile/fold.ts';
import { emptyProfile, type Profile } from '../src/domain/profile/profile.ts';
import { ReadDatabase } from '../src/projections/database.ts';
import { profileCodec } from '../src/projections/profiles/profile-codec.ts';
import { percentile } from './support/measure.ts';
import { NOW } from './support/people.ts';

const [count = 500, views = 1_000] = process.argv.slice(2).map(Number);
const VALUES_MAX = 5_000;
const codec = profileCodec(new ReadDatabase(':memory:'));

const recorderOf =
  ({ facts }: Profile): Recorder =>
  (name, cell) =>
    combine(facts, name, cell, VALUES_MAX);

function add(profile: Profile, type: Activity['type'], time: number, more: object = {}): void {
  const site = { url: 'https://shop.example.com/tents', device: 'mobile' };
  const attributes = { site, item: { sku: 'TENT-1', category: 'Tents', value: 90 }, ...more };
  const activity = { type, time, source: 'shop', identifiers: {}, attributes };
  recordStatement(statementOf(activity, '', 'VOUCHED', profile.facts), recorderOf(profile));
}

const PASTS: Record<string, (profile: Profile, id: string, time: number) => void> = {
  'A few views': () => {},
  Broadcasts: (profile, id, time) =>
    recordDelivery(
      { decisionId: id, experienceId: id, channel: 'email', isOnDemand: true },
      time,
      recorderOf(profile),
    ),
  Orders: (profile, orderId, time) => add(profile, 'purchase', time, { transaction: { orderId } }),
  Sessions: (profile, sessionId, time) => add(profile, 'view', time, { sessionId }),
};

const people = Object.entries(PASTS).map(([name, addPast]) => {
  const profile = emptyProfile(0, name);
  for (let n = 0; n < 3; n++) add(profile, 'view', NOW - n * DAY_MS, { sessionId: `s${n}` });
  for (let n = 0; n < count; n++) addPast(profile, String(n).padStart(32, '0'), NOW - n * DAY_MS);
  return { name, stored: codec.encode(profile), micros: [] as number[] };
});

for (let view = 0; view < views; view++) {
  for (const { stored, micros } of people) {
    const start = performance.now();
    const profile = codec.decode(stored as never);
    add(profile, 'view', NOW, { sessionId: 'now' });
    codec.encode(profile);
    micros.push(1_000 * (performance.now() - start));
  }
}

const medianOf = (person = people[0]) => percentile(person?.micros ?? [], 0.5);
console.log(`A page view after ${count} of each, one a day, without the disk or any audience`);
console.table(
  people.map((person) => ({
    past: person.name,
    'KB stored': Math.round(person.stored.length / 100) / 10,
    µs: Math.round(medianOf(person)),
    'against the first': `${(medianOf(person) / medianOf()).toFixed(1)}×`,
  })),
);
