import { describe, expect, onTestFinished, test } from 'vitest';
import { catchUp } from '../../src/app/open-app.ts';
import { claimFor } from '../../src/app/outbox/claim.ts';
import { reviewListed } from '../../src/app/triggers/review-list.ts';
import { startBaton } from '../support/baton.ts';
import { postgres } from '../support/stores.ts';
import { HOUR, mail, openShop, plan } from './shop.ts';

const EVERYONE = Array.from({ length: 30 }, (_, n) => `p${n}@example.com`).sort();

describe.skipIf(postgres.skipReason)(`two nodes on PostgreSQL ${postgres.skipReason ?? ''}`, () => {
  async function openTwoNodes() {
    const log = await postgres.create();
    onTestFinished(() => log.dispose());
    const env = { BATON_STORE_URL: log.url, BATON_ALLOW_PRIVATE_URLS: '1' };
    const shop = await openShop({ env });
    const nodes = [shop.baton, await startBaton({ env, clock: shop.baton.clock })];
    await shop.baton.track(...EVERYONE.map((email) => plan(email, 'gold')));
    return { ...shop, nodes };
  }

  test('send each message once', async () => {
    const { nodes, launch, launchStage, subjectsTo } = await openTwoNodes();
    const startDate = '2027-03-01T13:00:00Z';
    await launchStage([mail('variant-a'), mail('variant-b')], {}, { startDate });
    await launch('news', { cap: { count: 9 } }, { startDate });

    await nodes[0].clock.advance(HOUR);
    await Promise.all(nodes.map((node) => node.runJobs()));
    for (const node of nodes) await node.runJobs(HOUR);

    for (const email of EVERYONE) {
      expect(subjectsTo(email).sort()).toEqual(['news', expect.stringMatching(/^variant/)]);
    }
  });

  // A job's lease keeps two workers apart as a rule. This is what holds when it does not.
  test('queue and claim each send once, though both work on it at the same time', async () => {
    const { nodes, launch } = await openTwoNodes();
    await launch('news', { cap: { count: 9 } });
    await Promise.all(nodes.map(({ app }) => catchUp(app)));
    await Promise.all(nodes.map(({ app }) => reviewListed(app)));
    await Promise.all(nodes.map(({ app }) => app.models.runner.caughtUp()));

    const { catalog, models, clock } = nodes[0].app;
    const due = models.messages.table.due([...catalog.experiences.keys()][0], clock.now(), 100);
    expect(due).toHaveLength(EVERYONE.length);

    const claims = await Promise.all(
      nodes.flatMap(({ app }) => due.map((send) => claimFor(app, send))),
    );
    expect(claims.flatMap((claim) => claim?.data.address ?? []).sort()).toEqual(EVERYONE);
  });
});
