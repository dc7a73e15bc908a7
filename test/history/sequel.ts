// The part of the story that takes jobs and mock providers. The server must allow private URLs.
import { HOUR_MS, MINUTE_MS } from '../../src/domain/common/time.ts';
import { identify, launch, web } from '../decisions/support.ts';
import { mail } from '../sends/shop.ts';
import { type TestBaton, WRITE_KEY } from '../support/baton.ts';
import { startMailchimp } from '../support/providers/mailchimp.ts';
import { startPushService } from '../support/providers/push-service.ts';
import { startSendGrid } from '../support/providers/sendgrid.ts';
import { createExport, person, settle } from '../support/syncing.ts';
import { erase, updateExperience } from './support.ts';

export async function tellSequel(baton: TestBaton) {
  const now = () => baton.clock.now();
  const mocks = await Promise.all([
    startSendGrid({ now }),
    startSendGrid({ now }),
    startMailchimp({ now }),
    startPushService(),
  ]);
  const [sendgrid, failingSendgrid, mailchimp, pushService] = mocks;

  try {
    await trainModels(baton);
    await holdOutAndConvert(baton);
    await exportAndMail(baton, sendgrid);
    await broadcastAndCall(baton);
    await loseAMail(baton, failingSendgrid);
    await loseABrowser(baton, pushService);
    await syncBackAndForth(baton, mailchimp);
    await leaveAnErasureUnfinished(baton);
  } finally {
    await Promise.all(mocks.map((mock) => mock.close()));
  }
}

async function mutate(baton: TestBaton, mutation: string) {
  await baton.graphql(`mutation { ${mutation} { id } }`);
  await settle(baton);
}

async function trainModels(baton: TestBaton) {
  const members = Array.from({ length: 70 }, (_, n) =>
    identify(`member-${n}`, { hasBoat: n < 30, hobby: n < 40 ? 'sailing' : 'chess' }),
  );
  await baton.track(...members);
  await baton.createAudience('skippers', 'FILTER hasBoat = true');
  await mutate(baton, 'createLookalike(input: { name: "alike", seed: "skippers", size: 5 })');
  await mutate(baton, 'createLookalike(input: { name: "unlike", seed: "buyers", size: 5 })');
}

async function holdOutAndConvert(baton: TestBaton) {
  await baton.createAudience('entrants', 'FILTER hasEntered = true');
  const stage = { conversionAudience: 'entrants', experiences: [web('invitation')] };
  await launch(baton, 'regatta', [stage], { audience: 'skippers' });
  await baton.decide('member-0');
  await baton.clock.advance(MINUTE_MS);
  await baton.track(identify('member-0', { hasEntered: true }));

  await mutate(baton, 'updateCampaign(id: "regatta", input: { holdoutPercent: 50 })');
  const { members } = (
    await baton.graphql(`{ campaign(id: "regatta") {
      holdoutSegment { members { nodes { fields } } }
    } }`)
  ).campaign.holdoutSegment;
  for (const { fields } of members.nodes) await baton.decide(fields.userId);
}

async function exportAndMail(baton: TestBaton, mock) {
  await baton.createAudience('listed', 'FILTER plan = "listed"');
  const names = ['stays', 'leaves', 'refused', 'forgotten', 'last'];
  await baton.track(...names.map((name) => person(name, { plan: 'listed' })));
  mock.refuse('refused@example.com');

  const connection = await baton.createConnection('sendgrid', mock.settings);
  const id = await createExport(baton, connection, { audience: 'listed' });
  await mutate(baton, `updateExport(id: "${id}", input: { name: "List" })`);

  const vehicle = { ...mail('news').vehicle, connection };
  for (const [slug, waitMinutes] of Object.entries({ prompt: 0, delayed: 60 })) {
    await baton.createExperience(mail(slug, { audience: 'listed', waitMinutes, vehicle }));
    await baton.publish(slug);
  }
  await settle(baton);
  await baton.track(person('leaves', { plan: 'none' }));
  await erase(baton, 'forgotten@example.com');
  await settle(baton);

  await baton.runJobs(HOUR_MS);
  for (const slug of ['prompt', 'delayed']) {
    await mutate(baton, `unpublishExperience(id: "${slug}")`);
  }

  const { job } = (await baton.graphql(`{ export(id: "${id}") { job { id } } }`)).export;
  for (const verb of ['cancel', 'retry']) await mutate(baton, `${verb}Job(id: "${job.id}")`);
  for (const verb of ['pause', 'resume', 'resync', 'delete']) {
    await mutate(baton, `${verb}Export(id: "${id}")`);
  }
}

/** One broadcast is tested and sent. Another is missed once, and then deleted and restored. */
async function broadcastAndCall(baton: TestBaton) {
  const vehicle = { ...mail('news').vehicle, connection: 'sendgrid' };
  const create = (name: string, more: object) =>
    baton.graphql(
      'mutation ($input: CreateBroadcastInput!) { createBroadcast(input: $input) { id } }',
      { input: { name, audience: 'listed', variants: [vehicle, vehicle], ...more } },
    );

  await baton.track(person('third', { plan: 'listed' }));
  await create('tested', { test: { percent: 50, seconds: 60, by: 'CLICKS' } });
  await mutate(baton, 'startBroadcast(id: "tested")');
  await baton.runJobs(MINUTE_MS);

  await create('hourly', { schedule: { cron: '0 * * * *' } });
  await mutate(baton, 'updateBroadcast(id: "hourly", input: { name: "Hourly" })');
  for (const verb of ['start', 'pause', 'start']) {
    await mutate(baton, `${verb}Broadcast(id: "hourly")`);
  }
  await baton.runJobs(2 * HOUR_MS);
  const { id } = (await baton.graphql('{ broadcast(id: "hourly") { id } }')).broadcast;
  for (const verb of ['delete', 'restore']) await mutate(baton, `${verb}Broadcast(id: "${id}")`);

  await baton.graphql(
    'mutation ($input: CreateTransactionalInput!) { createTransactional(input: $input) { id } }',
    { input: { name: 'receipt', vehicle } },
  );
  const identity = '{ key: "email", value: "stays@example.com" }';
  const call = `{ message: "receipt", identity: ${identity}, data: { total: 5 }, idempotencyKey: "1" }`;
  await mutate(baton, `sendTransactional(input: ${call})`);
}

/** The address comes through the public key. The first try fails, and the second gets no answer. */
async function loseAMail(baton: TestBaton, mock) {
  const connection = await baton.createConnection('sendgrid', mock.settings, 'Failing');
  await baton.createAudience('visitors', 'FILTER plan = "visitor"');
  const vehicle = { ...mail('doubted').vehicle, connection };
  await baton.publish(
    await baton.createExperience(mail('doubted', { audience: 'visitors', vehicle })),
  );

  const body = JSON.stringify(person('visitor', { plan: 'visitor' }));
  await baton.withKey(WRITE_KEY).fetch('/collect/json/default', { method: 'POST', body });
  mock.failCall(1);
  await baton.runJobs();

  mock.hang();
  const running = baton.runJobs(MINUTE_MS);
  await mock.received(2);
  await mock.close();
  await running;
}

async function loseABrowser(baton: TestBaton, service) {
  const id = await baton.createConnection('webpush', { subject: 'mailto:shop@example.com' });
  const { connection } = await baton.graphql(`{ connection(id: "${id}") { settings } }`);
  const pushSubscription = service.subscribe(connection.settings.publicKey);
  service.unsubscribe(pushSubscription.endpoint);
  await baton.track({ ...person('visitor', { plan: 'visitor' }), pushSubscription });

  const vehicle = { provider: 'webpush', detail: { title: 'Hello' } };
  await baton.publish(
    await baton.createExperience({ name: 'pushed', audience: 'visitors', vehicle }),
  );
  await settle(baton);
}

async function syncBackAndForth(baton: TestBaton, mock) {
  await baton.createConnection('mailchimp', mock.settings);
  const vehicle = { provider: 'mailchimp', detail: { segmentName: 'First' } };
  await baton.publish(
    await baton.createExperience({ name: 'synced', audience: 'visitors', vehicle }),
  );

  for (const segmentName of ['Second', 'First']) {
    await settle(baton);
    await updateExperience(baton, 'synced', { vehicle: { detail: { segmentName } } });
  }
  await baton.runJobs(5 * MINUTE_MS);
}

/** SendGrid has only queued the removal when the story ends. */
async function leaveAnErasureUnfinished(baton: TestBaton) {
  await erase(baton, 'last@example.com');
  await baton.runJobs();
}
