// No real event is known to break a read model, so each test makes a model throw at one.
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { withExistingLog } from '../../src/cli/existing-log.ts';
import { describeSkips, skipEvent, withdrawSkip } from '../../src/cli/skips/skips.ts';
import { HOUR_MS } from '../../src/domain/common/time.ts';
import { standInFor } from '../../src/domain/log/skips.ts';
import { CatalogProjection } from '../../src/projections/catalog/catalog-projection.ts';
import { DecisionProjection } from '../../src/projections/decisions/decision-projection.ts';
import { ProfileProjection } from '../../src/projections/profiles/profile-projection.ts';
import { SalesProjection } from '../../src/projections/sales/sales-projection.ts';
import { Skips } from '../../src/projections/skips.ts';
import { tellSequel } from '../history/sequel.ts';
import { tellStory } from '../history/story.ts';
import { allEvents, batonOn, erase, history, purchase, tempFolder } from '../history/support.ts';
import { startBaton } from '../support/baton.ts';
import { runCli } from '../support/cli.ts';
import { stores } from '../support/stores.ts';

const REASON = 'It breaks the fold';

function breakAt(Model, isPoison: (event) => boolean) {
  const { apply } = Model.prototype;
  return vi.spyOn(Model.prototype, 'apply').mockImplementation(function (event) {
    if (isPoison(event)) throw new TypeError('Cannot read the secret value');
    apply.call(this, event);
  });
}

const isMarked = ({ data }) => data.attributes?.poison === true;

function adviceIn(message: string) {
  const [, position, model] = /baton skip-event (\S+) --model (\w+)/.exec(message);
  return { position, model, reason: REASON };
}

/** The message with which a write fails, once its event is in the log. */
const failureOf = (writing: Promise<unknown>): Promise<string> =>
  writing.then(
    () => expect.unreachable(),
    ({ message }) => message,
  );

async function shop(store?) {
  const { baton, env, settings } = await batonOn(store);
  await baton.start();
  const onLog = (work) => withExistingLog(settings, work);
  const skip = (request) => onLog((log) => skipEvent(log, request));
  return { baton, env, onLog, skip };
}

test('a node names the event, and goes on by itself once it is skipped, keeping its opt-out', async () => {
  const { baton, env } = await shop();
  const ana = { userId: 'ana', email: 'ana@example.com' };
  await baton.track({ ...purchase('ana', 5), ...ana });
  breakAt(ProfileProjection, isMarked);
  const profile = { plan: 'gold', consent: { email: false, sms: true } };
  await failureOf(baton.track({ ...purchase('ana', 70), ...ana, profile, poison: true }));

  const { message } = (await (await baton.fetch('/readyz')).json()).error;
  expect(message).toContain('"profiles" cannot fold the event ActivityRecorded at position');
  expect(message).not.toContain('secret');
  expect(baton.logLines.join()).toContain('Cannot read the secret value');

  const { position } = adviceIn(message);
  const skipped = await runCli(
    ['skip-event', position, '--model', 'profiles', '--reason', REASON],
    env,
  );
  expect(skipped.stdout).toContain('Its opt-out or hard bounce still counts.');
  const status = () => baton.fetch('/readyz').then(({ status }) => status, String);
  await expect.poll(status, { timeout: 30_000 }).toBe(200);

  const check = async (node) => {
    const { fields } = await node.profile('ana');
    expect(fields).toMatchObject({ totalSpent: 5, 'consent.email': false });
    expect([fields.plan, fields['consent.sms']]).toEqual([undefined, undefined]);
    expect(node.logLines.join()).toContain('A read model leaves out an event.');
  };
  await check(baton);
  await baton.rebuild();
  await check(baton);

  const file = path.join(tempFolder(), 'backup.jsonl.gz');
  await backUp(baton.app.store, file);
  const restored = { ...env, BATON_DATA: tempFolder() };
  await runCli(['restore', file], restored);
  await check(await startBaton({ env: restored }));
  expect((await runCli(['skipped-events'], restored)).stdout).toMatch(
    /ActivityRecorded of activity-\S+, in "profiles"\n {2}skipped 20\S+ by \S+@\S+: It breaks the fold/,
  );
}, 120_000);

test('an opt-out that itself breaks the profiles can be read, and skipped by force', async () => {
  const { baton, env, skip } = await shop();
  await baton.track(purchase('ana', 5));
  breakAt(ProfileProjection, ({ data }) => data.attributes?.profile?.consent !== undefined);
  await failureOf(
    baton.track({ event: 'identify', userId: 'ana', profile: { consent: { email: false } } }),
  );
  const advice = adviceIn(baton.app.models.runner.failure.message);
  await baton.stop();

  const shown = JSON.parse((await runCli(['show-event', advice.position], env)).stdout);
  expect(shown.data.attributes.profile).toEqual({ consent: { email: false } });

  await skip(advice);
  expect(adviceIn(await failureOf(baton.start()))).toEqual(advice);
  expect((await skip({ ...advice, force: true }))[1]).toContain('Add the address to the');
  await baton.start();
  const { fields } = await baton.profile('ana');
  expect([fields.totalSpent, fields['consent.email']]).toEqual([5, undefined]);
}, 120_000);

for (const store of stores) {
  test.skipIf(store.skipReason)(
    `a skip on ${store.name} is for one model, until it is withdrawn ${store.skipReason ?? ''}`,
    async () => {
      const { baton, onLog, skip } = await shop(store);
      await baton.publish(await baton.createExperience({ name: 'Once', cap: { count: 1 } }));
      await baton.track(purchase('ana', 5));
      const broken = breakAt(DecisionProjection, ({ type }) => type === 'ExperienceDelivered');
      await failureOf(baton.decide('ana'));
      await baton.stop();

      const advice = adviceIn(await failureOf(baton.start()));
      expect(advice.model).toBe('decisions');
      const id = /id is (\S+)\./.exec((await skip(advice))[0])[1];
      expect(await skip(advice)).toEqual([`That event is already skipped, by ${id}.`]);
      const impressions = async () =>
        (await baton.graphql('{ candidates { metrics { impressions } } }')).candidates[0].metrics
          .impressions;

      await baton.start();
      expect(baton.logLines.join()).not.toContain('Rebuilding');
      await baton.decide('ana');
      expect(await impressions()).toBe(0);

      broken.mockRestore();
      await onLog((log) => withdrawSkip(log, id, 'Mended'));
      await baton.restart();
      expect(await impressions()).toBe(1);
      expect((await onLog(describeSkips))[2]).toMatch(/withdrawn .*: Mended/);
    },
  );
}

test('an erasure that a model cannot fold is carried out, and that model forgets the person', async () => {
  const { baton, skip } = await shop();
  await baton.publish(await baton.createExperience({ name: 'Hello' }));
  await baton.track({ ...purchase('ana', 5), email: 'ana@example.com' }, purchase('ben', 5));
  for (const who of ['ana', 'ben']) await baton.decide(who);
  breakAt(DecisionProjection, ({ type }) => type === 'ProfileErased');
  await failureOf(erase(baton, 'ana'));
  const advice = adviceIn(baton.app.models.runner.failure.message);
  await baton.stop();

  await expect(skip({ ...advice, model: 'erasures' })).rejects.toThrow(/stay in the log.*--force/);
  await skip(advice);
  await baton.start();
  await baton.clock.advance(HOUR_MS);

  expect(baton.app.models.erasures.pending()).toEqual([]);
  expect(JSON.stringify(await allEvents(baton.app.store))).not.toContain('ana@example.com');
  expect(await baton.graphql('{ candidates { metrics { impressions } } }')).toEqual({
    candidates: [{ metrics: { impressions: 1 } }],
  });
});

test('a failure after a run of events is narrowed down to one of them', async () => {
  const { baton, skip } = await shop();
  const { settle } = SalesProjection.prototype;
  vi.spyOn(SalesProjection.prototype, 'settle').mockImplementation(function () {
    const { changed } = this.profiles;
    if (changed.some(({ profile }) => profile.identifiers[0].value === 'ben'))
      throw new Error('No');
    settle.call(this);
  });
  const writing = baton.track(purchase('ana', 1), purchase('ben', 2), purchase('cho', 3));
  expect(await failureOf(writing)).toContain('cannot fold one of the events');
  await baton.stop();

  const message = await failureOf(baton.start());
  expect(message).toContain('"sales" cannot fold the event ActivityRecorded');
  await skip(adviceIn(message));
  await baton.start();
  const people = await Promise.all(['ana', 'ben', 'cho'].map((who) => baton.profile(who)));
  expect(people.map((each) => each?.fields.totalSpent)).toEqual([1, undefined, 3]);
});

test('a change of the configuration is left out for all, and later ones can be made', async () => {
  const { baton, skip } = await shop();
  breakAt(CatalogProjection, ({ data }) => data.name === 'bad');
  await failureOf(baton.createAudience('bad', 'FILTER EXISTS email'));
  const advice = adviceIn(baton.app.models.runner.failure.message);
  await baton.stop();

  await expect(skip({ ...advice, model: 'membership' })).rejects.toThrow('Choose from: catalog,');
  await expect(skip({ ...advice, position: '9'.repeat(15).padStart(16, '0') })).rejects.toThrow(
    'has no event',
  );
  await expect(skip({ ...advice, reason: ' ' })).rejects.toThrow('Give a reason');
  await skip(advice);
  await baton.start();
  await baton.createAudience('good', 'FILTER EXISTS email');
  await baton.restart();

  const types = (await history(baton)).nodes.map(({ type }) => type);
  expect(types.filter((type) => /LeftOut|Audience/.test(type))).toEqual([
    'EventLeftOut',
    'AudienceCreated',
  ]);
});

test('every model takes the stand-in for every event outside the configuration', async () => {
  const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: 'true' } });
  await tellStory(baton);
  await tellSequel(baton);

  const types = new Set<string>();
  vi.spyOn(Skips.prototype, 'seenBy').mockImplementation((model, event) => {
    if (event.stream === 'config') return event;
    types.add(event.type);
    return standInFor(event, { model });
  });
  await baton.rebuild();
  expect(types.size).toBeGreaterThan(20);
  expect(baton.app.models.runner.failure).toBeUndefined();
}, 120_000);
