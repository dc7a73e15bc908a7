import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { batonOn, history, tempFolder } from '../history/support.ts';
import { runCli } from '../support/cli.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { ANA, BEN, HOUR, MINUTE, openShop, plan } from './shop.ts';

const STANDING = `{
  settings { sendingPausedAt }
  experience(id: "news") { trouble { status reason } }
  jobs(kind: "send") { status waitingFor }
}`;

describe('a restored log', () => {
  /** The backup is made while Ana's mail waits. The mail goes out, and then the log is restored. */
  async function restoreAfterMailing(restoreWith?) {
    const shop = await openShop();
    const { baton: original } = shop;
    await shop.launch('news', { waitMinutes: 10 });
    await original.track(plan(ANA, 'gold'));
    const file = path.join(tempFolder(), 'baton.jsonl.gz');

    let { clock } = original;
    const hook = await startWebhook({ now: () => clock.now() });
    onTestFinished(() => hook.close());
    await original.createConnection('webhook', hook.settings);
    await original.graphql(
      'mutation { createExport(input: { audience: "gold", connection: "webhook" }) { id } }',
    );
    await backUp(original.app.store, file);
    await original.runJobs(11 * MINUTE);
    expect([shop.recipients(), hook.events.length]).toEqual([[ANA], 1]);

    const { baton, settings, env } = await batonOn();
    if (restoreWith) await restoreWith(file, env);
    else await restore(file, settings, undefined, { now: () => original.clock.now() });
    baton.env = { BATON_ALLOW_PRIVATE_URLS: '1' };
    await baton.clock.advance(original.clock.now() - baton.clock.now());
    clock = baton.clock;
    return { ...shop, hook, baton: await baton.start() };
  }

  test('sends and exports nothing until an admin resumes, and then nothing overdue', async () => {
    const { baton, hook, recipients } = await restoreAfterMailing();
    await baton.runJobs(MINUTE);
    await baton.track(plan(BEN, 'gold'));
    await baton.restart();
    await baton.runJobs(HOUR);

    const reason = expect.stringContaining('restored from a backup');
    expect([recipients(), hook.events.length]).toEqual([[ANA], 1]);
    expect(await baton.graphql(STANDING)).toEqual({
      settings: { sendingPausedAt: expect.any(String) },
      experience: { trouble: { status: 'PAUSED', reason } },
      jobs: [{ status: 'WAITING', waitingFor: reason }],
    });

    await baton.graphql('mutation { resumeSending { version } }');
    await baton.graphql('mutation { resumeSending(sendOverdue: true) { version } }');
    await baton.rebuild();
    await baton.runJobs();
    expect([recipients(), hook.events.length]).toEqual([[ANA, BEN], 3]);
    expect(await baton.graphql(STANDING)).toEqual({
      settings: { sendingPausedAt: null },
      experience: { trouble: null },
      jobs: [{ status: 'IDLE', waitingFor: null }],
    });
    const skipped = '{ experience(id: "news") { sends(status: SKIPPED) { nodes { code } } } }';
    expect((await baton.graphql(skipped)).experience.sends.nodes).toEqual([{ code: 'RESTORED' }]);
    const resumptions = (await history(baton)).nodes.filter((c) => c.type === 'SendingResumed');
    expect(resumptions).toHaveLength(1);
  });

  test('sends what is overdue if the admin says so', async () => {
    const { baton, recipients } = await restoreAfterMailing();
    await baton.graphql('mutation { resumeSending(sendOverdue: true) { version } }');
    await baton.runJobs();
    expect(recipients()).toEqual([ANA, ANA]);
  });

  test('does not pause after "restore --resume"', async () => {
    const { baton, recipients } = await restoreAfterMailing((file, env) =>
      runCli(['restore', file, '--resume'], env),
    );
    await baton.runJobs();
    expect(recipients()).toEqual([ANA, ANA]);
  });
});

test('mail waits until BATON_PUBLIC_URL is set, and says so', async () => {
  const { baton, launch, sendgrid, sendsOf } = await openShop({
    env: { BATON_PUBLIC_URL: undefined },
  });
  await launch('news');
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs(HOUR);

  const reason = expect.stringContaining('BATON_PUBLIC_URL');
  expect(sendgrid.calls).toEqual([]);
  expect(await sendsOf(ANA)).toMatchObject([{ status: 'WAITING', reason }]);
  expect(await baton.graphql(STANDING)).toMatchObject({
    experience: { trouble: { status: 'PAUSED', reason } },
    jobs: [{ status: 'WAITING', waitingFor: reason }],
  });

  baton.env = { ...baton.env, BATON_PUBLIC_URL: 'https://baton.example.com' };
  await baton.restart();
  await baton.runJobs();
  expect(sendgrid.mails).toHaveLength(1);
  expect(sendgrid.mails[0].headers['List-Unsubscribe']).toContain('https://baton.example.com/');
});
