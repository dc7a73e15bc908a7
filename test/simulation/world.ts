// The real server, a mail server that can be made to fail, and the model, under one seed.
import { rmSync } from 'node:fs';
import path from 'node:path';
import { randomLcg } from 'd3-random';
import { expect } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { readSettings } from '../../src/cli/settings.ts';
import { runDueJobs } from '../../src/jobs/run-job.ts';
import { tempFolder } from '../history/support.ts';
import { MINUTE, PUBLISH } from '../sends/shop.ts';
import { browserOf, SECRET } from '../strangers/support.ts';
import { TestBaton } from '../support/baton.ts';
import { TestClock } from '../support/clock.ts';
import { type Answers, startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
import { standIn, type TestLog } from '../support/stores.ts';
import type { Journey } from './journey-model.ts';
import { BUYERS_SPEND, type Customer, type Mail, Model } from './model.ts';

/** In all that a stranger writes. */
export const LURE = 'lure';
/** The domain of the people who do not exist. */
export const NOBODY = 'nobody.example';

/** Two browsers that do the same things: one names a customer, and the other someone who does not exist. */
export interface Twins {
  serial: number;
  victim: Customer;
  real: ReturnType<typeof browserOf>;
  control: ReturnType<typeof browserOf>;
}

export function contentOf({ slug, edition }: Pick<Mail, 'slug' | 'edition'>) {
  return {
    provider: 'smtp',
    detail: {
      subject: `${slug} edition-${edition} for {{ firstName }}`,
      text: 'Hello {{ plan }} {{ site.title }} {{ cartUrl }} {{ item.name }}',
    },
  };
}

export async function countsOn(node: TestBaton) {
  const { journeys } = await node.graphql(`{ journeys { nodes { slug counts {
    started open endings { code count } steps { id entered waiting paths }
  } } } }`);
  return journeys.nodes;
}

const ENV = {
  BATON_ALLOW_PRIVATE_URLS: '1',
  BATON_IDENTITY_SECRET: SECRET,
  BATON_LOG_LEVEL: 'silent',
  BATON_LIMIT_UNPROVEN_OPT_OUTS_PER_HOUR: '10000',
};

export class World {
  readonly model = new Model();
  /** The first takes the requests, and the crashes. All of them run jobs. */
  readonly nodes: TestBaton[];
  readonly baton: TestBaton;
  /** Several nodes share the stand-in for EventStoreDB. */
  private log: TestLog | undefined;
  /** What they have done since the last check. */
  jobs: 'IDLE' | 'SETTLED' | 'INTERRUPTED' = 'IDLE';
  readonly twins: Twins[] = [];
  /** The faults of the mail server. */
  readonly answers: Answers = {};
  smtp: Awaited<ReturnType<typeof startRefusingSmtp>>;
  step = 0;
  readonly random: () => number;

  constructor(seed: number, nodeCount: number) {
    const clock = new TestClock();
    this.nodes = Array.from({ length: nodeCount }, () => new TestBaton({ env: ENV, clock }));
    [this.baton] = this.nodes;
    this.random = randomLcg(seed);
    // The first draws of neighbouring seeds are alike.
    for (let draw = 0; draw < 5; draw++) this.random();
  }

  async open() {
    const { baton } = this;
    this.smtp = await startRefusingSmtp(this.answers);
    this.mendProvider();
    await this.newLog();
    for (const node of this.nodes) await node.start();
    await baton.createConnection('smtp', this.smtp.settings);
    await baton.graphql(
      'mutation ($input: CreateTransactionalInput!) { createTransactional(input: $input) { id } }',
      { input: { name: 'receipt', vehicle: contentOf({ slug: '{{ data.slug }}', edition: 1 }) } },
    );
    await baton.graphql(`mutation {
      news: createTopic(input: { name: "News" }) { id }
      offers: createTopic(input: { name: "Offers", optIn: true }) { id }
    }`);
    await baton.createAudience('members', 'FILTER plan = "gold"');
    await baton.createAudience('buyers', `FILTER totalSpent >= ${BUYERS_SPEND}`);
    await baton.graphql(`mutation {
      updateSettings(input: { publicFields: ["firstName", "plan", "totalSpent", "pageviewCount"] }) {
        version
      }
    }`);

    for (const audience of ['members', 'buyers', 'all']) {
      const slug = `banner_${audience}`;
      const vehicle = { provider: 'web', detail: { headline: slug, body: 'For {{ firstName }}' } };
      await baton.createExperience({ name: slug, slug, audience, vehicle });
      await baton.publish(slug);
    }
    for (const journey of Object.values(this.model.journeys)) await this.publish(journey);
  }

  private async newLog() {
    await this.log?.dispose();
    this.log = this.nodes.length > 1 ? await standIn.create() : undefined;
    for (const node of this.nodes) node.env = { ...ENV, BATON_STORE_URL: this.log?.url };
  }

  async close() {
    this.smtp?.close();
    for (const node of this.nodes) await node.dispose();
    await this.log?.dispose();
  }

  below(limit: number) {
    return Math.floor(this.random() * limit);
  }

  pick<T>(choices: readonly T[]): T | undefined {
    return choices[this.below(choices.length)];
  }

  twinsAgainst(victim: Customer): Twins {
    const earlier = this.twins.filter((each) => each.victim === victim);
    if (earlier.length > 0 && this.random() < 0.6) return this.pick(earlier);

    const serial = this.twins.length;
    const [real, control] = ['real', 'control'].map((name) =>
      browserOf(this.baton, `${name}-${serial}`),
    );
    this.twins.push({ serial, victim, real, control });
    return this.twins[serial];
  }

  async launch(audience: Mail['audience'], topic?: Mail['topic']): Promise<Mail> {
    const slug = `mail_${this.model.mails.length}`;
    const mail = { slug, audience, topic, edition: 1, isPublished: true };
    this.model.mails.push(mail);
    await this.baton.createExperience({
      name: slug,
      slug,
      audience,
      topic,
      vehicle: contentOf(mail),
    });
    await this.baton.graphql(PUBLISH, { id: slug });
    return mail;
  }

  /** Publishes a journey's next version. */
  async publish(journey: Journey) {
    const { slug } = journey;
    const save = journey.id
      ? `($input: UpdateJourneyInput!) { updateJourney(id: "${slug}", input: $input) { id }`
      : '($input: CreateJourneyInput!) { createJourney(input: $input) { id }';
    const { publishJourney } = await this.baton.graphql(
      `mutation ${save} publishJourney(id: "${slug}") { id } }`,
      { input: { name: slug, ...journey.revise() } },
    );
    journey.id = publishJourney.id;
  }

  /** The nodes race for what is due. Each then looks again, for what the other has made due. */
  async runJobs(afterMs = 0) {
    this.jobs = 'INTERRUPTED';
    await this.baton.clock.advance(afterMs);
    for (const _ of this.nodes) {
      const races = await Promise.allSettled(this.nodes.map(({ app }) => runDueJobs(app)));
      const failure = races.find((race) => race.status === 'rejected');
      if (failure) throw failure.reason;
    }
    this.jobs = 'SETTLED';
  }

  async keepingCounts(work: () => Promise<unknown>) {
    const before = await countsOn(this.baton);
    await work();
    expect(await countsOn(this.baton), 'Wrong counts: they are not as before').toEqual(before);
  }

  /** Nothing is lost, but the events get other positions, and no read model is left. */
  async restore() {
    const { baton, nodes } = this;
    const file = path.join(tempFolder(), 'baton.jsonl.gz');
    await backUp(baton.app.store, file);
    for (const node of nodes) {
      await node.stop();
      rmSync(node.dataDir, { recursive: true });
    }
    await this.newLog();

    const env = { ...baton.env, BATON_DATA: baton.dataDir, BATON_SECRET: 'test-secret' };
    await restore(file, readSettings(env), undefined, { now: () => baton.clock.now() });
    for (const node of nodes) await node.start();
    await baton.graphql('mutation { resumeSending(sendOverdue: true) { version } }');
  }

  /** The mail server then refuses only the mailboxes that do not exist. */
  mendProvider() {
    delete this.answers['.'];
    this.answers.RCPT = (recipient) =>
      this.model.customers.find(({ email }) => email === recipient)?.hasDeadMailbox
        ? '550 5.1.1 No such user'
        : undefined;
  }

  /** No write of `work` after the first few reaches the log, as if the process had died there. */
  async crashDuring(work: () => Promise<unknown>) {
    const { store } = this.baton.app;
    let writesLeft = this.below(5);
    for (const method of ['append', 'appendMany', 'truncate']) {
      const write = store[method].bind(store);
      store[method] = (...args) =>
        writesLeft-- > 0 ? write(...args) : Promise.reject(new Error('The process has died.'));
    }
    await work().catch(() => {});
    this.jobs = 'INTERRUPTED';
    // Unlike a dead process, this one has put off for a minute whoever it could not write for.
    this.baton.clock.jump(MINUTE);
    await (this.random() < 0.3 ? this.baton.rebuild() : this.baton.restart());
  }
}
