import { expect, test } from 'vitest';
import { findProfile } from '../../src/app/profiles/lookup.ts';
import { readPerson } from '../../src/projections/profiles/person-events.ts';
import { ANA, openShop, plan, sendIdsOf } from './shop.ts';

test("a provider's reports and an unsubscribe link name their send", async () => {
  const { baton, launch, sendgrid, sendsOf } = await openShop();
  await launch('news');
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs();
  const [{ id }] = await sendsOf(ANA);

  const about = { email: ANA, timestamp: baton.clock.now() / 1_000, baton_message_id: id };
  const reports = [
    { event: 'open', sg_machine_open: true, baton_message_id: 'another' },
    { event: 'delivered' },
    { event: 'open' },
    { event: 'click', url: 'https://shop.example/' },
    { event: 'bounce', type: 'bounce', baton_message_id: undefined },
  ].map((report, index) => ({ ...about, ...report, sg_event_id: `e${index}` }));
  const { connection } = await baton.graphql('{ connection(id: "sendgrid") { callbackUrl } }');
  const callback = new URL(connection.callbackUrl).pathname;
  await baton.fetch(callback, { method: 'POST', ...sendgrid.signedEvents(reports) });
  const [link] = /\/links\/unsubscribe\/[\w-]+/.exec(JSON.stringify(sendgrid.mails));
  await baton.fetch(link, { method: 'POST' });

  await baton.rebuild();
  expect(await sendIdsOf(baton, ANA)).toEqual({
    delivered: id,
    open: id,
    click: id,
    unsubscribe: id,
  });
  expect(JSON.stringify((await baton.profile(ANA)).fields)).not.toContain(id);
});

test("a caller's event names none", async () => {
  const { baton } = await openShop();
  await baton.track({ event: 'open', email: ANA, sendId: 'forged' });

  const { spans } = findProfile(baton.app, { key: 'email', value: ANA });
  const [{ data }] = await readPerson(baton.app.store, spans);
  expect(data).toMatchObject({ type: 'open' });
  expect(data).not.toHaveProperty('sendId');
});
