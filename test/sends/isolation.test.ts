import { expect, onTestFinished, test } from 'vitest';
import { reviewListed } from '../../src/app/triggers/review-list.ts';
import { runJob } from '../../src/jobs/run-job.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { ANA, HOUR, MINUTE, openShop, plan } from './shop.ts';

const PEOPLE = 20;

/** Everyone is due at two webhooks, of which the one that is ranked first is `sick`. */
async function openTwoWebhooks() {
  const { baton, launchStage, settings } = await openShop();
  const start = async (name: string) => {
    const hook = await startWebhook({ now: () => baton.clock.now() });
    onTestFinished(() => hook.close());
    await baton.createConnection('webhook', hook.settings, name);
    return hook;
  };
  const [sick, well] = [await start('sick'), await start('well')];

  await launchStage(
    ['sick', 'well'].map((slug) => ({
      name: slug,
      slug,
      vehicle: { provider: 'webhook', connection: slug },
    })),
  );
  await baton.graphql(
    'mutation { setPriority(parent: "stage", entries: [{ id: "sick", weight: 1 }]) { id } }',
  );
  await baton.track(...Array.from({ length: PEOPLE }, (_, n) => plan(`${n}@example.com`, 'gold')));
  await baton.app.models.membership.catchUp();
  await reviewListed(baton.app);

  const { jobs } = await baton.graphql('{ jobs(connection: "well") { id } }');
  return { baton, settings, sick, well, runWell: () => runJob(baton.app, jobs[0].id) };
}

test('a destination that hangs does not hold up what the same people get elsewhere', async () => {
  const { sick, well, runWell } = await openTwoWebhooks();
  sick.hang();
  await runWell();
  expect(well.events).toHaveLength(PEOPLE);
  expect(sick.calls).toEqual([]);
});

test("one destination's pause does not hold another's job, though they share a cap", async () => {
  const { baton, settings, sick, well, runWell } = await openTwoWebhooks();
  await settings({ channelCaps: [{ channel: 'webhook', count: 5, hours: 24 }] });
  sick.failWhen(() => true, { status: 429, headers: { 'retry-after': '3600' } });
  await runWell();
  await baton.runJobs(MINUTE);

  expect(well.events).toHaveLength(PEOPLE);
  expect(await baton.graphql('{ jobs(connection: "well") { status } }')).toEqual({
    jobs: [{ status: 'IDLE' }],
  });
});

test('an experience that its provider keeps refusing does not hold up another on its connection', async () => {
  const { baton, launch, sendgrid } = await openShop();
  const isRefused = ({ raw }) => raw.includes('unverified');
  sendgrid.failWhen(isRefused, { status: 503 });
  await baton.track(...Array.from({ length: 300 }, (_, n) => plan(`${n}@example.com`, 'gold')));
  await launch('unverified');
  await baton.runJobs();

  await launch('fine');
  await baton.runJobs(MINUTE);
  expect(sendgrid.mails).toHaveLength(300);
  expect(sendgrid.calls.filter(isRefused).length).toBeLessThan(20);
});

test('a lasting refusal of one experience makes another wait only minutes', async () => {
  const { baton, launch, sendgrid, subjectsTo } = await openShop();
  sendgrid.failWhen(({ raw }) => raw.includes('unverified'), { status: 403 });
  await baton.track(plan(ANA, 'gold'));
  await launch('unverified');
  for (let tries = 0; tries < 12; tries++) await baton.runJobs(2 * HOUR);

  await launch('fine');
  await baton.runJobs(8 * MINUTE);
  expect(subjectsTo(ANA)).toEqual(['fine']);
});

test('an experience whose own job was stopped in release 0.1 sends nothing until it is published again', async () => {
  const { baton, launch, publish, subjectsTo } = await openShop();
  for (const slug of ['stopped', 'running']) await launch(slug, { waitMinutes: 30 });
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs();

  const { id, vehicle } = (
    await baton.graphql('{ experience(id: "stopped") { id vehicle { connection { id } } } }')
  ).experience;
  const stop = { type: 'JobCancelled', subject: `send-${id}`, data: {} } as const;
  await baton.app.journal.append(`jobs-${vehicle.connection.id}`, 'any', [stop], 'an editor');
  await baton.rebuild();
  await baton.runJobs(HOUR);
  expect(subjectsTo(ANA)).toEqual(['running']);

  await publish('stopped');
  await baton.runJobs(HOUR);
  expect(subjectsTo(ANA)).toEqual(['running', 'stopped']);
});
