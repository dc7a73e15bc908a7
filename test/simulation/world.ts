// The real server, a mail server that can be made to fail, and the model, under one seed.
import { randomLcg } from 'd3-random';
import { PUBLISH } from '../sends/shop.ts';
import { browserOf, SECRET } from '../strangers/support.ts';
import { TestBaton } from '../support/baton.ts';
import { type Answers, startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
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

export class World {
  readonly model = new Model();
  readonly baton = new TestBaton({
    env: {
      BATON_ALLOW_PRIVATE_URLS: '1',
      BATON_IDENTITY_SECRET: SECRET,
      BATON_LOG_LEVEL: 'silent',
      BATON_LIMIT_UNPROVEN_OPT_OUTS_PER_HOUR: '10000',
    },
  });
  readonly twins: Twins[] = [];
  /** The faults of the mail server. */
  readonly answers: Answers = {};
  smtp: Awaited<ReturnType<typeof startRefusingSmtp>>;
  step = 0;
  readonly random: () => number;

  constructor(seed: number) {
    this.random = randomLcg(seed);
    // The first draws of neighbouring seeds are alike.
    for (let draw = 0; draw < 5; draw++) this.random();
  }

  async open() {
    const { baton } = this;
    this.smtp = await startRefusingSmtp(this.answers);
    this.mendProvider();
    await baton.start();
    await baton.createConnection('smtp', this.smtp.settings);
    await baton.graphql(
      'mutation ($input: CreateTransactionalInput!) { createTransactional(input: $input) { id } }',
      { input: { name: 'receipt', vehicle: contentOf({ slug: '{{ data.slug }}', edition: 1 }) } },
    );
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
  }

  async close() {
    this.smtp?.close();
    await this.baton.dispose();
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

  async launch(audience: Mail['audience']): Promise<Mail> {
    const slug = `mail_${this.model.mails.length}`;
    const mail = { slug, audience, edition: 1, isPublished: true };
    this.model.mails.push(mail);
    await this.baton.createExperience({ name: slug, slug, audience, vehicle: contentOf(mail) });
    await this.baton.graphql(PUBLISH, { id: slug });
    return mail;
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
    await (this.random() < 0.3 ? this.baton.rebuild() : this.baton.restart());
  }
}
