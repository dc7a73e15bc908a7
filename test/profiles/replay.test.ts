import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { replayInterval } from '../../src/app/triggers/entry.ts';
import { computationsIn } from '../../src/domain/profile/computed/computation.ts';
import { Replay } from '../../src/domain/profile/replay.ts';
import { fieldsToJson } from '../../src/domain/profile/view.ts';
import { targetOf } from '../../src/domain/trigger/target.ts';
import { readPerson } from '../../src/projections/profiles/person-events.ts';
import { atOnce } from '../../src/projections/slices.ts';
import { imported, undo } from '../import/support.ts';
import { ANA, MINUTE, openShop, plan } from '../sends/shop.ts';
import { startBaton, type TestBaton } from '../support/baton.ts';
import { defineComputedFields, happening, named } from './arbitraries.ts';
import { fromBrowser, identify, view } from './support.ts';

const everyone = ({ app }: TestBaton) =>
  app.models.profiles.people.between(0, app.models.profiles.people.rowCount);

function replayOf({ app }: TestBaton, profile, events) {
  const surroundings = { graph: app.models.profiles.people, keyOf: app.keyOf, limits: app.limits };
  return new Replay(profile, events, surroundings, [...computationsIn(app.catalog).values()]);
}

/** Without the opt-outs that are written on identifiers, which other people's events can give. */
function stateOf({ app }: TestBaton, whole) {
  const identifiers = whole.identifiers.map((held) => ({ ...held, consent: undefined }));
  const profile = { ...whole, identifiers };
  return {
    identifiers: profile.identifiers.map(({ kind, value }) => `${kind} ${value}`).sort(),
    fields: fieldsToJson(app.models.membership.plan.person(profile, app.clock.now()).fields()),
  };
}

async function endOf(baton: TestBaton, profile) {
  const replay = replayOf(baton, profile, await readPerson(baton.app.store, profile.spans));
  atOnce(replay.toEnd());
  return replay.profiles.map((each) => stateOf(baton, each));
}

const PEOPLE = ['ana', 'ben'].map((userId) => ({ userId, email: `${userId}@example.com` }));

function eventsNaming(kinds: string[]) {
  const who = fc
    .tuple(
      fc.constantFrom(...PEOPLE),
      fc.constantFrom('c1', 'c2', 'c3', 'c4'),
      fc.subarray(kinds, { minLength: 1 }),
    )
    .map(([person, _uid, some]) =>
      Object.fromEntries(some.map((kind) => [kind, { ...person, _uid }[kind]])),
    );
  return fc.array(fc.tuple(who, happening), { minLength: 1, maxLength: 3 });
}

test('a replay of two people who share browsers ends at their live profiles', {
  timeout: 180_000,
}, async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_UNPROVEN_OPT_OUTS_PER_HOUR: '10000' } });
  await defineComputedFields(baton);
  const tracked = fc.record({
    from: fc.constantFrom('server', 'browser'),
    events: eventsNaming(['userId', 'email', '_uid']),
  });
  // An undo gives no cookie back to whoever the import took it from, and a replay would.
  const file = fc.record({ from: fc.constant('file'), events: eventsNaming(['userId', 'email']) });
  const steps = fc.array(fc.oneof(tracked, tracked, file), {
    minLength: 3,
    maxLength: 8,
    size: 'max',
  });

  for (const [run, history] of fc.sample(steps, { seed: 2027, numRuns: 40 }).entries()) {
    const imports: string[] = [];
    for (const { from, events } of history) {
      const batch = events.map(([ids, event]) => ({ ...event, ...named(`${run}~`, ids) }));
      if (from === 'file') imports.push(await imported(baton, ...batch));
      else await (from === 'server' ? baton.track(...batch) : fromBrowser(baton, ...batch));
    }
    if (imports[0]) await undo(baton, imports[0]);
    await baton.track(...PEOPLE.map((ids) => identify(named(`${run}~`, ids))));
  }

  const profiles = everyone(baton);
  const cases = {
    merged: ({ joins }) => joins.some(({ merged }) => merged),
    shared: ({ sharedKeys }) => sharedKeys,
    silenced: ({ spans }) => spans.some(({ isBystander, first }) => isBystander && first),
    parted: ({ hasUnprovenAddress }) => hasUnprovenAddress,
    undone: ({ spans }) => spans.some(({ undone }) => undone),
  };
  expect(Object.keys(cases).filter((name) => !profiles.some(cases[name]))).toEqual([]);
  for (const profile of profiles) {
    expect(await endOf(baton, profile)).toEqual([stateOf(baton, profile)]);
  }
});

test('until a merge a person is several profiles', async () => {
  const baton = await startBaton();
  await baton.track(view({ _uid: 'c1' }), view({ userId: 'ana' }));
  await baton.track(identify({ userId: 'ana', _uid: 'c1' }));

  const [profile] = everyone(baton);
  const replay = replayOf(baton, profile, await readPerson(baton.app.store, profile.spans));
  const counts = replay.events.map(() => {
    atOnce(replay.step());
    return replay.profiles.map((each) => stateOf(baton, each).fields.eventCount);
  });
  expect(counts).toEqual([[1], [1, 1], [3]]);
});

test('a person whom a cookie merged before it was shared still gets their mail', async () => {
  const { baton, launch, recipients } = await openShop();
  await baton.createAudience('both', 'FILTER AND (plan = "gold", city = "Oslo")');
  await launch('news', { audience: 'both' });
  await baton.track(identify({ email: ANA, _uid: 'c1' }, { plan: 'gold' }));
  await baton.track(identify({ userId: 'ana', _uid: 'c1' }));
  await baton.track(identify({ userId: 'ben', _uid: 'c1' }));
  await baton.track(identify({ userId: 'ana' }, { city: 'Oslo' }));

  await baton.runJobs(MINUTE);
  expect(recipients()).toEqual([ANA]);
});

test('the work grows in line with the events, however many browsers are folded again', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_IDENTIFIERS: '200' } });

  /** How often a replay looks at an event, and how often at most without yielding. */
  async function readsFor(browsers: number) {
    const userId = `with-${browsers}`;
    const cookies = Array.from({ length: browsers }, (_, n) => `${userId}-${n}`);
    await baton.track(identify({ userId }));
    for (const _uid of cookies) {
      await fromBrowser(baton, ...Array(5).fill(view({ _uid })), view({ userId, _uid }));
    }

    const profile = everyone(baton).find(({ identifiers }) =>
      identifiers.some(({ value }) => value === userId),
    );
    let reads = 0;
    const get = (event, key) => {
      reads++;
      return event[key];
    };
    const events = await readPerson(baton.app.store, profile.spans);
    expect(events).toHaveLength(6 * browsers + 1);
    const replay = replayOf(
      baton,
      profile,
      events.map((event) => new Proxy(event, { get })),
    );

    reads = 0;
    const stretches: number[] = [];
    for (const _ of replay.toEnd()) {
      stretches.push(reads);
      reads = 0;
    }
    return { total: stretches.reduce((a, b) => a + b), longest: Math.max(...stretches) };
  }

  const [few, many] = [await readsFor(8), await readsFor(32)];
  expect(many.total).toBeLessThan(4.2 * few.total);
  expect(many.longest).toBe(few.longest);
});

test('finding a stay lets other work in', async () => {
  const { baton, launch } = await openShop();
  await launch('news');
  const [experienceId] = baton.app.catalog.experiences.keys();
  await baton.track(...Array(50).fill(view({ email: ANA })), plan(ANA, 'gold'));
  const [profile] = everyone(baton);
  const events = await readPerson(baton.app.store, profile.spans);
  const since = { position: events[0].position, at: events[0].metadata.at };

  // Each look at the time finds the slice used up.
  let time = performance.now();
  const timer = vi.spyOn(performance, 'now').mockImplementation(() => {
    time += 1_000;
    return time;
  });
  onTestFinished(() => timer.mockRestore());
  let isDone = false;
  const versions = baton.app.models.triggers.history.versions.get(experienceId);
  const inquiry = {
    profile,
    events,
    audienceId: targetOf(experienceId),
    versions,
    since,
    now: baton.clock.now(),
  };
  const finding = replayInterval(baton.app, inquiry).finally(() => {
    isDone = true;
  });

  let turns = 0;
  for (; !isDone; turns++) await setImmediate();
  expect(turns).toBeGreaterThanOrEqual(events.length);
  expect((await finding).entry).toMatchObject({ cause: 'EVENT', position: events[50].position });
});
