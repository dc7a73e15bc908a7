// Arguments: [rows]
import { cpus } from 'node:os';
import { evalCondition } from '@growthbook/growthbook';
import { LogicEngine } from 'json-logic-engine';
import sift from 'sift';
import type { FieldValue } from '../src/domain/common/field.ts';
import { DEFAULT_LIMITS } from '../src/domain/common/limits.ts';
import { DAY_MS } from '../src/domain/common/time.ts';
import { countRows, emptyBitset } from '../src/domain/rules/columns/bitset.ts';
import { Column } from '../src/domain/rules/columns/column.ts';
import { columnsNeeded, selectRows } from '../src/domain/rules/columns/select.ts';
import { compileRule } from '../src/domain/rules/compile.ts';
import { ruleFromInput } from '../src/domain/rules/input.ts';

const ROWS = Number(process.argv[2] ?? 1_000_000);
const PROFILES = 2_000;
const PASSES = 100;
const ROUNDS = 9;
const NOW = Date.parse('2027-03-01T12:00:00Z');
const MONTH_AGO = NOW - 30 * DAY_MS;
const COUNTRIES = ['US', 'GB', 'NO', 'DE', 'FR', 'SE'];
const CHANNELS = ['web', 'email', 'push', 'ads'];

const env = { timeZone: 'UTC', fieldOf: () => undefined };
const filter = `FILTER AND (country IN ("US", "GB", "NO"), visitCount >= 3, totalSpent > 100,
  lastSeen > "now-30d", channels INTERSECTS ("email"))`;
const { rule } = ruleFromInput(
  { filter },
  { ...env, limits: DEFAULT_LIMITS, resolveAudience: () => undefined },
);

// The others have no relative dates, so they get the window's start as a number.
const query = {
  country: { $in: ['US', 'GB', 'NO'] },
  visitCount: { $gte: 3 },
  totalSpent: { $gt: 100 },
  lastSeen: { $gt: MONTH_AGO },
  channels: { $in: ['email'] },
};
const logic = {
  and: [
    { in: [{ var: 'country' }, ['US', 'GB', 'NO']] },
    { '>=': [{ var: 'visitCount' }, 3] },
    { '>': [{ var: 'totalSpent' }, 100] },
    { '>': [{ var: 'lastSeen' }, MONTH_AGO] },
    { in: ['email', { var: 'channels' }] },
  ],
};

let seed = 5;
function below(limit: number): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return Math.floor((seed / 2 ** 32) * limit);
}

function generateProfile() {
  return {
    country: COUNTRIES[below(COUNTRIES.length)] ?? 'US',
    visitCount: below(12),
    totalSpent: below(40_000) / 100,
    lastSeen: NOW - below(60 * 86_400) * 1000,
    channels: CHANNELS.filter((channel) => channel === 'web' || below(2) === 0),
  };
}

type Profile = ReturnType<typeof generateProfile>;

function fieldsOf(profile: Profile): Map<string, FieldValue> {
  const { lastSeen, channels } = profile;
  return new Map(
    Object.entries({ ...profile, lastSeen: new Date(lastSeen), channels: new Set(channels) }),
  );
}

/** Contenders take turns, so that a busy machine slows all alike. Each must give the same count. */
function race(
  title: string,
  unit: string,
  perMs: number,
  contenders: Record<string, () => number>,
) {
  const timings = Object.entries(contenders).map(([name, run]) => ({
    name,
    run,
    ms: [] as number[],
  }));
  const counts = new Set<number>();

  for (let round = 0; round < ROUNDS; round++) {
    for (const { run, ms } of timings) {
      const start = performance.now();
      counts.add(run());
      ms.push(performance.now() - start);
    }
  }
  if (counts.size !== 1) throw new Error(`The counts differ: ${[...counts].join(', ')}.`);

  console.log(`\n${title} (${[...counts]} matches, median of ${ROUNDS} rounds)`);
  const medians = timings.map(({ ms }) => ms.sort((a, b) => a - b)[ROUNDS >> 1] ?? 0);
  timings.forEach(({ name }, index) => {
    const [first = 0, own = 0] = [medians[0], medians[index]];
    const time = (own * perMs).toFixed(1).padStart(8);
    console.log(`  ${name.padEnd(36)}${time} ${unit}  ${(own / first).toFixed(2)}x`);
  });
}

function counting<Item>(items: Item[], matches: (item: Item) => unknown): () => number {
  return () => {
    let count = 0;
    for (let pass = 0; pass < PASSES; pass++) for (const item of items) if (matches(item)) count++;
    return count / PASSES;
  };
}

function oneProfileAtATime(): void {
  const profiles = Array.from({ length: PROFILES }, generateProfile);
  const subjects = profiles.map(fieldsOf).map((fields) => ({
    field: (name: string) => fields.get(name),
    isMember: () => false,
  }));
  const { matches } = compileRule(rule, env);
  const engine = new LogicEngine();

  race('One profile against five conditions', 'ns', 1e6 / (PROFILES * PASSES), {
    Baton: counting(subjects, (subject) => matches(subject, NOW)),
    'GrowthBook evalCondition': counting(profiles, (profile) => evalCondition(profile, query)),
    sift: counting(profiles, sift(query)),
    'json-logic-engine, interpreted': counting(profiles, (profile) => engine.run(logic, profile)),
    'json-logic-engine, generated code': counting(profiles, engine.build(logic)),
  });
}

function oneColumnAtATime(): void {
  const profiles = Array.from({ length: ROWS }, generateProfile);
  const columns = new Map(columnsNeeded(rule).map(({ field }) => [field, new Column()]));
  profiles.forEach((profile, row) => {
    for (const [field, value] of fieldsOf(profile)) columns.get(field)?.set(row, value);
  });

  const source = {
    rowCount: ROWS,
    column: (field: string) => columns.get(field),
    members: () => emptyBitset(0),
  };
  const byHand = ({ country, visitCount, totalSpent, lastSeen, channels }: Profile) =>
    (country === 'US' || country === 'GB' || country === 'NO') &&
    visitCount >= 3 &&
    totalSpent > 100 &&
    lastSeen > MONTH_AGO &&
    channels.includes('email');

  race(`Five conditions over ${ROWS} rows`, 'ms', 1, {
    'Baton, columns': () => countRows(selectRows(rule, env, source, NOW)),
    'A hand-written filter over objects': () => profiles.filter(byHand).length,
  });

  const bytes = [...columns.values()].reduce((sum, column) => sum + column.bytes, 0);
  console.log(`  The five columns take ${(bytes / 2 ** 20).toFixed(0)} MB.`);
}

console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0]?.model}`);
oneProfileAtATime();
oneColumnAtATime();
