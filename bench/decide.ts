// GraphQL `decide` among 500 published experiences, beside a trivial Apollo resolver.
// Usage: npx tsx bench/decide.ts [--profiles 20000] [--seconds 10]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { SYSTEM } from '../src/app/access/permissions.ts';
import type { App } from '../src/app/app.ts';
import { catchUp } from '../src/app/open-app.ts';
import { createAudience } from '../src/domain/audience/commands.ts';
import { createCampaign } from '../src/domain/campaign/commands.ts';
import { inSequence } from '../src/domain/catalog/command.ts';
import { publishExperience } from '../src/domain/experience/lifecycle.ts';
import { audienceSlug, variedAudiences } from './support/audiences.ts';
import { filledDataFolder, withApp } from './support/data-folder.ts';
import { atRate, type Call, postJson, saturate } from './support/load.ts';
import { describeMachine, percentile, time } from './support/measure.ts';
import { userIdOf } from './support/people.ts';
import { Random } from './support/random.ts';
import { serveFolder } from './support/server.ts';

const CAMPAIGNS = 50;
const VARIANTS = 5;
const IN_FLIGHT = 64;
const ROUND_MS = 1_000;
const STEADY_PER_SECOND = 500;
const DECIDE = 'mutation ($input: DecideInput!) { decide(input: $input) { id content } }';

const { values } = parseArgs({
  options: {
    profiles: { type: 'string', default: '20000' },
    seconds: { type: 'string', default: '10' },
  },
});
const [profiles, seconds] = [Number(values.profiles), Number(values.seconds)];

/** Each campaign has an audience of its own and two stages of five variants. The last takes all. */
async function publishCampaigns(app: App): Promise<void> {
  for (const { slug, filter } of variedAudiences(CAMPAIGNS)) {
    const input = { name: slug, slug, rules: { filter }, personalization: true };
    await app.change(SYSTEM, createAudience(input));
  }

  for (let index = 0; index < CAMPAIGNS; index++) {
    const stageOf = (name: string, audience?: string) => ({
      name: `${name} ${index}`,
      audience,
      conversionAudience: 'baton_repeat_buyers',
      experiences: Array.from({ length: VARIANTS }, (_, variant) => ({
        name: `${name} ${index} ${variant}`,
        cap: { count: 3, hours: 24 },
        vehicle: { provider: 'web', detail: { headline: 'Hello {{ firstName }}', url: '/sale' } },
      })),
    });
    const campaign = {
      name: `Campaign ${index}`,
      audience: index === CAMPAIGNS - 1 ? 'all' : audienceSlug(index),
      holdoutPercent: 5,
      stages: [stageOf('Known', 'ly_known_email'), stageOf('Others')],
    };
    await app.change(SYSTEM, createCampaign(campaign));
  }
  const ids = [...app.catalog.experiences.keys()];
  await app.change(SYSTEM, inSequence(ids.map((id) => publishExperience(id))));
  await catchUp(app);
}

class Contestant {
  requests = 0;
  ms = 0;
  cpuMs = 0;

  constructor(
    readonly call: Call,
    private readonly usage: () => Promise<{ cpuMs: number }>,
  ) {}

  get rate(): number {
    return (1_000 * this.requests) / this.ms;
  }

  get cpuEach(): number {
    return this.cpuMs / this.requests;
  }

  async runRound(): Promise<void> {
    const before = await this.usage();
    this.ms += await time(async () => {
      this.requests += await saturate(this.call, IN_FLIGHT, ROUND_MS);
    });
    this.cpuMs += (await this.usage()).cpuMs - before.cpuMs;
  }
}

const dataDir = await filledDataFolder({ profiles, audiences: 0 });
await withApp(dataDir, publishCampaigns);
const baton = await serveFolder(dataDir);
const apollo = fork(new URL('support/trivial-apollo.ts', import.meta.url), {
  env: { ...process.env, NODE_ENV: 'production' },
});

try {
  const [apolloUrl] = await once(apollo, 'message');
  const random = new Random(1);
  const answers = { all: 0, served: 0 };

  const trivial = new Contestant(
    () => postJson(`${apolloUrl}/graphql`, { query: '{ hello }' }),
    async () => {
      apollo.send('usage');
      return (await once(apollo, 'message'))[0];
    },
  );
  const decide = new Contestant(
    async () => {
      const identity = { key: 'userId', value: userIdOf(random.below(profiles)) };
      const body = { query: DECIDE, variables: { input: { identity } } };
      const text = await postJson(`${baton.url}/graphql`, body);
      answers.all += 1;
      answers.served += Number(text.includes('Hello'));
    },
    () => baton.usage(),
  );

  const contestants = { 'trivial resolver': trivial, decide };
  for (const { call } of [trivial, decide]) await saturate(call, IN_FLIGHT, 5 * ROUND_MS);
  // In turns, so that whatever else the machine does weighs on both.
  for (let round = 0; round < seconds; round++) {
    for (const contestant of [trivial, decide]) await contestant.runRound();
  }

  console.log(`${describeMachine()}; ${profiles} profiles`);
  const rows: Record<string, object> = {};
  for (const [name, { call, rate, cpuEach }] of Object.entries(contestants)) {
    const latencies = await atRate(call, STEADY_PER_SECOND, seconds * 1_000);
    rows[name] = {
      'requests/s': Math.round(rate),
      'CPU µs each': Math.round(1_000 * cpuEach),
      'p50 ms at 500/s': Number(percentile(latencies, 0.5).toFixed(1)),
      'p99 ms at 500/s': Number(percentile(latencies, 0.99).toFixed(1)),
    };
  }
  console.table(rows);
  console.log(`Ratio of rates: ${(decide.rate / trivial.rate).toFixed(2)}`);
  console.log(`Ratio by CPU time: ${(trivial.cpuEach / decide.cpuEach).toFixed(2)}`);
  console.log(
    `${Math.round((100 * answers.served) / answers.all)}% of decisions delivered something`,
  );
} finally {
  apollo.disconnect();
  await baton.stop();
}
