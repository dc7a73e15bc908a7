// A scheduled send to everyone, and then a triggered one to a few, for two sizes of target.
// Arguments: [people]
import { startWebhook } from '../test/support/providers/webhook.ts';
import { startBenchServer } from './support/data-folder.ts';
import { describeMachine, time } from './support/measure.ts';

const NEWCOMERS = 10;

const CONNECT = `mutation ($settings: JSON!) {
  createConnection(input: { provider: "webhook", name: "Receiver", settings: $settings }) { id }
  createExperience(input: { name: "news", audience: "all", vehicle: { provider: "webhook" } }) { id }
}`;
const PUBLISH = 'mutation { publishExperience(id: "news", confirm: true) { id } }';
const TRACK = 'mutation ($events: [JSON!]!) { track(events: $events) { accepted } }';

async function measure(people: number) {
  const contents = { profiles: people, audiences: 0 };
  const server = await startBenchServer(contents, { BATON_ALLOW_PRIVATE_URLS: '1' });
  const receiver = await startWebhook({ now: () => server.now() });
  try {
    await server.graphql(CONNECT, { settings: receiver.settings });
    const everyoneMs = await time(async () => {
      await server.graphql(PUBLISH);
      await receiver.received(people);
    });

    const events = Array.from({ length: NEWCOMERS }, (_, n) => ({
      event: 'register',
      userId: `newcomer-${n}`,
    }));
    const newcomersMs = await time(async () => {
      await server.graphql(TRACK, { events });
      await receiver.received(people + NEWCOMERS);
    });

    const { peakResidentMb } = await server.usage();
    return {
      people,
      messages: receiver.events.length,
      recipients: new Set(receiver.events.map(({ data }) => data.profileId)).size,
      'to everyone, a second': Math.round((people / everyoneMs) * 1_000),
      [`to ${NEWCOMERS} newcomers, ms`]: Math.round(newcomersMs),
      'peak RSS, MB': Math.round(peakResidentMb),
    };
  } finally {
    await server.stop();
    await receiver.close();
  }
}

const people = Number(process.argv[2] ?? 20_000);
console.log(describeMachine());
console.table([await measure(Math.round(people / 5)), await measure(people)]);
