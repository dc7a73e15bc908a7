import { describe, expect, onTestFinished, test } from 'vitest';
import { catchUp } from '../../src/app/open-app.ts';
import { claimFor } from '../../src/app/outbox/claim.ts';
import { reviewListed } from '../../src/app/triggers/review-list.ts';
import { HOUR, mail, openShop } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { TestClock } from '../support/clock.ts';
import { startProcess } from '../support/process.ts';
import { startSendGrid } from '../support/providers/sendgrid.ts';
import { postgres, runSql } from '../support/stores.ts';
import { addCodes, codesUpTo, createPool, goldPeople, stockOf, withCode } from './support.ts';

const STALL_CLAIMS = `
  CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN PERFORM pg_sleep(600); RETURN NEW; END';
  CREATE TRIGGER stall BEFORE INSERT ON baton_events
    FOR EACH ROW WHEN (NEW.type = 'SendClaimed') EXECUTE FUNCTION stall()`;
const STALLED = `FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`;

describe.skipIf(postgres.skipReason)(`coupons on PostgreSQL ${postgres.skipReason ?? ''}`, () => {
  async function openLog() {
    const log = await postgres.create();
    onTestFinished(() => log.dispose());
    return { url: log.url, env: { BATON_STORE_URL: log.url, BATON_ALLOW_PRIVATE_URLS: '1' } };
  }

  test('two nodes that add the same codes and claim the same sends give each code once', async () => {
    const { env } = await openLog();
    const { baton, launch } = await openShop({ env });
    const nodes = [baton, await startBaton({ env, clock: baton.clock })];
    await createPool(baton, []);
    await Promise.all(nodes.map((node) => addCodes(node, codesUpTo(25))));
    await baton.track(...goldPeople(30));
    await launch('offer', withCode());
    await Promise.all(nodes.map(({ app }) => catchUp(app)));
    await reviewListed(baton.app);
    await nodes[1].app.models.runner.caughtUp();

    const { catalog, models, clock } = baton.app;
    const due = models.messages.table.due([...catalog.experiences.keys()][0], clock.now(), 100);
    const claims = await Promise.all([
      ...due.map((send) => claimFor(nodes[0].app, send)),
      ...due.toReversed().map((send) => claimFor(nodes[1].app, send)),
    ]);
    expect(claims.flatMap((claim) => claim?.data.subject ?? []).sort()).toEqual(
      codesUpTo(25).sort(),
    );

    for (const node of nodes) {
      await node.app.models.runner.caughtUp();
      expect(await stockOf(node)).toMatchObject({ remaining: 0, given: 25, waiting: 5 });
    }
  });

  test('a node that is killed between the take and the claim loses no code', async () => {
    const { url, env } = await openLog();
    const sendgrid = await startSendGrid();
    onTestFinished(() => sendgrid.close());
    const doomed = await startProcess({ ...env, BATON_PUBLIC_URL: 'https://baton.example.com' });
    await doomed.createConnection('sendgrid', sendgrid.settings);
    await createPool(doomed, codesUpTo(3));
    await doomed.track(...goldPeople(3));
    await doomed.createExperience(mail('offer', { audience: 'all', ...withCode() }));

    await runSql(url, STALL_CLAIMS);
    await doomed.publish('offer');
    await expect
      .poll(() => runSql(url, `SELECT 1 ${STALLED}`), { timeout: 30_000 })
      .toHaveLength(1);
    await doomed.end('SIGKILL');
    await runSql(url, `SELECT pg_terminate_backend(pid) ${STALLED}`);
    await runSql(url, 'DROP TRIGGER stall ON baton_events');

    const clock = new TestClock(new Date(Date.now() + HOUR).toISOString());
    const heir = await startBaton({ env, clock });
    expect((await stockOf(heir)).given).toBeGreaterThan(0);
    expect(sendgrid.mails).toEqual([]);
    await heir.runJobs();
    expect(sendgrid.mails.map(({ subject }) => subject).sort()).toEqual(codesUpTo(3));
  });
});
