// Two API nodes and a worker, each a process of its own.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { launchOffer, orphan, people, purchase, results } from '../decisions/support.ts';
import { erase, everything } from '../history/support.ts';
import { REDIS_SKIP_REASON, REDIS_URL } from '../jobs/queues.ts';
import { mail, PUBLISH } from '../sends/shop.ts';
import { range } from '../store/support.ts';
import { startBaton } from '../support/baton.ts';
import { TestClock } from '../support/clock.ts';
import { batonProcess, startCluster } from '../support/process.ts';
import { startSendGrid } from '../support/providers/sendgrid.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { postgres, runSql } from '../support/stores.ts';
import { createExport, exportOf, person } from '../support/syncing.ts';

const skipReason = postgres.skipReason ?? REDIS_SKIP_REASON;

async function openCluster() {
  const log = await postgres.create();
  onTestFinished(() => log.dispose());
  const cluster = await startCluster(log.url, REDIS_URL);
  await cluster.a.createAudience('gold', 'FILTER plan = "gold"');
  await expect.poll(() => cluster.b.size('gold')).toBe(0);

  const logged = async (type: string) =>
    (await runSql(log.url, `SELECT 1 FROM baton_events WHERE type = '${type}'`)).length;
  return { ...cluster, logged };
}

function filesWith(text: string, { dataDir }) {
  return readdirSync(dataDir).filter((name) =>
    readFileSync(path.join(dataDir, name)).includes(text),
  );
}

describe.skipIf(skipReason)(`a cluster ${skipReason ?? ''}`, { timeout: 180_000 }, () => {
  test("a change reaches the other node's subscribers, and caps are exact across both", async () => {
    const { a, b, logged } = await openCluster();
    const events = await b.subscribe('subscription { events(types: ["Published"]) { name } }');
    const members = await b.subscribe(
      'subscription { membershipChanged(audience: "gold") { entered profile { fields } } }',
    );
    const activity = await a.subscribe('subscription { activity { profileId } }');

    await orphan(a, 'banner', { audience: 'gold', cap: { count: 3 } });
    expect((await events.next()).data.events).toEqual({ name: 'banner' });
    await a.track(person('ana'));
    expect((await members.next()).data.membershipChanged).toMatchObject({
      entered: true,
      profile: { fields: { email: 'ana@example.com' } },
    });
    await activity.next();
    await b.track(person('ben'));
    const { id } = await b.profile('ben@example.com');
    expect((await activity.next()).data.activity).toEqual({ profileId: id });

    for (const email of ['ana@example.com', 'ben@example.com']) {
      const decisions = await Promise.all(
        range(20).flatMap(() => [a.decide(email), b.decide(email)]),
      );
      expect(decisions.flat()).toEqual(['banner', 'banner', 'banner']);
    }
    expect(await logged('ExperienceDelivered')).toBe(6);
  });

  test('each send, conversion and export happens once, though all nodes take every event', async () => {
    const { a, b, worker, logged } = await openCluster();
    const [sendgrid, webhook] = await Promise.all([startSendGrid(), startWebhook()]);
    onTestFinished(() => Promise.all([sendgrid.close(), webhook.close()]));
    await a.createConnection('sendgrid', sendgrid.settings);
    await b.createConnection('webhook', webhook.settings);
    await launchOffer(a);
    await b.createExperience(mail('thanks', { audience: 'buyers' }));
    await a.graphql(PUBLISH, { id: 'thanks' });
    const exportId = await createExport(b, 'webhook', { audience: 'buyers' });

    const emails = people(30)
      .map((name) => `${name}@example.com`)
      .sort();
    await Promise.all(
      emails.map(async (email, index) => {
        const node = index % 2 ? a : b;
        await node.track({ event: 'view', email });
        expect(await node.decide(email)).toEqual(['offer']);
        // A client that timed out on one node sends the same order to the other.
        const order = purchase(undefined, 10, { email, messageId: email });
        await Promise.all([a.track(order), b.track(order)]);
      }),
    );

    await expect.poll(() => logged('SendAccepted')).toBe(30);
    for (const node of [a, b]) {
      await expect
        .poll(() => results(node, 'experience', 'offer'))
        .toMatchObject({ conversions: 30, revenue: 300 });
      await expect
        .poll(() => exportOf(node, exportId))
        .toMatchObject({ counts: { synced: 30 }, job: { status: 'IDLE' } });
    }

    // Nothing can be added once every process has ended.
    const endings = await Promise.all([a, b, worker].map((node) => node.end('SIGTERM')));
    expect(endings.map(({ code }) => code)).toEqual([0, 0, 0]);
    expect(await logged('ConversionObserved')).toBe(30);
    expect(sendgrid.mails.map((each) => each.personalizations[0].to[0].email).sort()).toEqual(
      emails,
    );
    expect(webhook.events.map(({ data }) => data.identifiers.email).sort()).toEqual(emails);
  });

  test('an erasure clears the files of every node, also of one that was away', async () => {
    const { a, b, worker, env } = await openCluster();
    await a.track(person('ana', { city: 'Secretville' }), person('ben'));
    await b.track({ ...person('ana'), timestamp: 'Secretville' });
    const rejections = () => b.graphql('{ recentRejections { reason } }').then(JSON.stringify);
    expect(await rejections()).toContain('timestamp');
    for (const node of [a, b, worker]) {
      await expect.poll(() => filesWith('Secretville', node)).not.toEqual([]);
    }

    await worker.end('SIGKILL');
    await erase(a, 'ana@example.com');
    await expect.poll(() => b.profile('ana@example.com')).toBeNull();
    expect(await rejections()).not.toContain('timestamp');
    await worker.start();

    for (const node of [a, b, worker]) {
      const traces = () => ['Secretville', 'ana@'].flatMap((text) => filesWith(text, node));
      await expect.poll(traces).toEqual([]);
      expect(filesWith('ben@', node)).not.toEqual([]);
    }
    const rows = await runSql(
      env.BATON_STORE_URL,
      "SELECT 1 FROM baton_events WHERE data ~ 'Secretville|ana@'",
    );
    expect(rows).toEqual([]);
  });

  test('a new node answers 503 until it has caught up', async () => {
    const log = await postgres.create();
    onTestFinished(() => log.dispose());
    const env = { BATON_STORE_URL: log.url, BATON_REDIS_URL: REDIS_URL };
    const first = await startBaton({ env, clock: new TestClock(new Date().toISOString()) });
    await first.createAudience('buyers', 'FILTER purchaseCount > 0');
    await first.track(...people(10_000).map((id) => purchase(id, 1)));

    const joining = await batonProcess(env);
    joining.spawn();
    await joining.untilListening();
    const answers = new Set();
    const isReady = async () => {
      const status = await joining.statusOf('/readyz');
      const reply = await joining.request('{ audience(id: "buyers") { size } }');
      answers.add(`${status} ${reply.data?.audience.size ?? reply.errors[0].message}`);
      return status === 200;
    };
    await expect.poll(isReady, { timeout: 90_000 }).toBe(true);

    // It may turn ready between the two questions.
    answers.delete('503 10000');
    expect([...answers]).toEqual(['503 Baton is catching up with its log.', '200 10000']);
    expect(await everything(joining)).toEqual(await everything(first));
  });
});
