import { describe, expect, test } from 'vitest';
import { findProfile } from '../../src/app/profiles/lookup.ts';
import { deliveryStream } from '../../src/domain/log/streams.ts';
import { decisions, eventsOfType, orphan, outcome } from '../decisions/support.ts';
import { ERASE, erase, identify, uid, view } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import { stores } from '../support/stores.ts';
import { eventsWith, holdNext, twoNodes } from './support.ts';

const ANA = 'ana@example.com';

/** A decision's grounds quote the address. */
async function offerByAddress(baton) {
  await baton.createAudience('example', 'FILTER email CONTAINS "@example"');
  await orphan(baton, 'banner', { audience: 'example' });
  await baton.track(identify({ email: ANA }));
}

describe.for(stores)('on $name', (store) => {
  test.beforeEach(({ skip }) => skip(!!store.skipReason, store.skipReason));

  test.each([
    ['before the streams are deleted', true],
    ['after the erasure is complete', false],
  ])('a decision that reaches the log %s leaves nothing', async (_, isEarly) => {
    const [a, b] = await twoNodes(store);
    await offerByAddress(a);
    await b.app.models.runner.caughtUp();

    const delivery = holdNext(b, 'ExperienceDelivered');
    const deciding = b.decide(ANA);
    await delivery.arrived;
    const marker = holdNext(a, 'StreamDeleted');
    const erasing = erase(a, ANA);
    await marker.arrived;

    (isEarly ? delivery : marker).release();
    await (isEarly ? deciding : erasing);
    (isEarly ? marker : delivery).release();

    expect([await deciding, await erasing]).toEqual([[], { complete: true }]);
    expect(await eventsWith(a, ANA)).toEqual([]);
  });

  test.each(['cookie', 'user'])(
    'a cap holds across a sign-in, with the %s as the older profile',
    async (older) => {
      const [a, b] = await twoNodes(store);
      await orphan(a, 'once', { cap: { count: 1 } });
      const starts = [view({ _uid: 'c' }), view({ userId: 'ana' })];
      for (const event of older === 'cookie' ? starts : starts.toReversed()) await a.track(event);
      await b.app.models.runner.caughtUp();
      const [absorbed, survivor] = older === 'cookie' ? ['ana', uid('c')] : [uid('c'), 'ana'];

      const delivery = holdNext(b, 'ExperienceDelivered');
      const inFlight = b.decide(absorbed);
      await delivery.arrived;
      await a.track(identify({ userId: 'ana', _uid: 'c' }));
      const first = await a.decide(survivor);
      delivery.release();

      expect([first, await inFlight]).toEqual([['once'], []]);
      expect(await eventsOfType(a, 'ExperienceDelivered')).toHaveLength(1);
    },
  );

  test('an event that was let in just before an erasure is deleted', async () => {
    const [a, b] = await twoNodes(store);
    await offerByAddress(a);
    const activity = holdNext(b, 'ActivityRecorded');
    const tracking = b.track(view({ email: ANA }, '2027-03-01T11:59:59Z'));
    await activity.arrived;
    await erase(a, ANA);
    activity.release();
    await tracking;

    await a.clock.advance();
    expect([await eventsWith(a, ANA), await a.profile(ANA)]).toEqual([[], null]);
  });
});

test('an erasure that a late decision follows is finished after a crash at any write', async () => {
  for (let writes = 0, hasCrashed = true; hasCrashed; writes++) {
    const baton = await startBaton();
    await offerByAddress(baton);
    await baton.decide(ANA);
    const delivery = holdNext(baton, 'ExperienceDelivered');
    const deciding = baton.decide(ANA).catch(() => []);
    await delivery.arrived;

    const { store } = baton.app;
    const { append, truncate } = store;
    let left = writes;
    const orCrash =
      (write) =>
      async (...input) => {
        if (left-- <= 0) throw new Error('Crashed.');
        return write(...input);
      };
    store.truncate = orCrash(truncate);
    store.append = async (stream, expected, events) => {
      if (events[0].type !== 'ProfileErased') return orCrash(append)(stream, expected, events);
      const result = await append(stream, expected, events);
      delivery.release();
      await deciding;
      return result;
    };
    await baton.request(ERASE, { who: { key: 'email', value: ANA } });
    hasCrashed = left < 0;

    await (writes % 2 ? baton.restart() : baton.rebuild());
    await baton.clock.advance();
    expect(await eventsWith(baton, ANA), `after ${writes} writes`).toEqual([]);
    expect(await eventsOfType(baton, 'ErasureCompleted')).toHaveLength(1);
  }
});

test("what a race left in an earlier release's log is swept, and a new sign-up is kept", async () => {
  const baton = await startBaton();
  await offerByAddress(baton);
  const [{ id }] = await decisions(baton, ANA);
  await outcome(baton, id, 'CLICK');
  const stream = deliveryStream(findProfile(baton.app, { key: 'email', value: ANA }).id);
  const late = await baton.app.store.readStream(stream);
  await erase(baton, ANA);
  await baton.app.store.append(stream, 'any', late);

  baton.clock.jump(1_000);
  await baton.track({ event: 'register', email: ANA });
  const [kept] = await decisions(baton, ANA);
  await baton.rebuild();
  await baton.clock.advance();

  const left = await baton.app.store.readStream(stream);
  expect(left.map(({ data }: any) => data.decisionId)).toEqual([kept.id]);
});

test('a merged profile is fenced once, out of sight of its timeline', async () => {
  const baton = await startBaton();
  await orphan(baton, 'banner');
  await baton.track(view({ _uid: 'c' }), view({ userId: 'ana' }), view({ _uid: 'd' }));
  await baton.track(identify({ userId: 'ana', _uid: 'c' }), identify({ userId: 'bo', _uid: 'd' }));
  for (const who of ['ana', 'ana', 'bo']) await baton.decide(who);

  expect(await eventsOfType(baton, 'StreamFenced')).toHaveLength(1);
  const { profile } = await baton.graphql(
    '{ profile(identity: { key: "userId", value: "ana" }) { timeline { totalCount } } }',
  );
  expect(profile.timeline.totalCount).toBe(5);
});
