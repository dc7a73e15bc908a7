// Seeded traffic that keeps its own books, to hold a server's against.
import path from 'node:path';
import { randomLcg } from 'd3-random';
import { expect, onTestFinished } from 'vitest';
import { deleteDatabase } from '../../src/store/sqlite/failures.ts';
import { launchOffer } from '../decisions/support.ts';
import { everything } from '../history/support.ts';
import { mail, PUBLISH } from '../sends/shop.ts';
import { range } from '../store/support.ts';
import { TestBaton } from '../support/baton.ts';
import type { Client } from '../support/client.ts';
import { TestClock } from '../support/clock.ts';
import { startSendGrid } from '../support/providers/sendgrid.ts';

export const SEED = Number(process.env.BATON_TEST_SEED ?? 20_270_301);
const PEOPLE = 300;
const TRACK = 'mutation ($events: [JSON!]!) { track(events: $events) { rejected { reason } } }';
const DECIDE = `mutation ($value: String!) {
  decide(input: { identity: { key: "email", value: $value } }) { id }
}`;

/** An offer on the web that converts on a purchase, and one mail to each buyer. */
export async function openForBusiness(baton: Client) {
  const sendgrid = await startSendGrid();
  onTestFinished(() => sendgrid.close());
  await launchOffer(baton);
  await baton.createConnection('sendgrid', sendgrid.settings);
  await baton.createExperience(mail('thanks', { audience: 'buyers' }));
  await baton.graphql(PUBLISH, { id: 'thanks' });

  const recipients = () => sendgrid.mails.map((each) => each.personalizations[0].to[0].email);
  return { sendgrid, recipients };
}

export class Load {
  acknowledged = 0;
  /** What the server answered, where it was not a success. */
  readonly refusals: { status: number; code: string; message: string }[] = [];
  private readonly spent = new Map<string, number>();
  /** Purchases have a `messageId`, and are sent again until they are acknowledged. */
  private readonly unanswered: object[][] = [];
  /** Views have none and are sent once, so nothing would hide one that was counted twice. */
  private readonly views = { sent: 0, acknowledged: 0 };
  private readonly audiences: string[] = [];
  private readonly random = randomLcg(SEED);
  private serial = 0;

  /** Writes through these nodes until the answer is called. */
  start(...nodes: Client[]) {
    let isRunning = true;
    const kinds = [this.purchase, this.purchase, this.purchase, this.view, this.configure];
    const writers = kinds.map(async (write) => {
      while (isRunning) await write.call(this, nodes[this.below(nodes.length)]);
    });

    const stop = async () => {
      isRunning = false;
      await Promise.all(writers);
    };
    onTestFinished(stop);
    return stop;
  }

  untilMoreAcknowledged(count = 20) {
    const before = this.acknowledged;
    return expect.poll(() => this.acknowledged).toBeGreaterThanOrEqual(before + count);
  }

  async resend(node: Client) {
    for (const events of this.unanswered.splice(0)) await node.track(...events);
  }

  /** Call `resend` first. */
  async expectAllCountedOnce(node: Client) {
    const { people, audiences } = await everything(node);
    const buyers = people.filter(({ fields }) => fields.totalSpent > 0);
    const spent = new Map(buyers.map(({ fields }) => [fields.email, fields.totalSpent]));
    expect(spent).toEqual(this.spent);
    expect(await node.size('buyers')).toBe(this.spent.size);

    const views = (await node.profile('viewer'))?.fields.eventCount ?? 0;
    expect(views).toBeGreaterThanOrEqual(this.views.acknowledged);
    expect(views).toBeLessThanOrEqual(this.views.sent);
    expect(audiences.nodes.map(({ slug }) => slug)).toEqual(expect.arrayContaining(this.audiences));
  }

  private below(limit: number) {
    return Math.floor(this.random() * limit);
  }

  private someone() {
    return `p${this.below(PEOPLE)}@example.com`;
  }

  private newPurchases() {
    return range(1 + this.below(30)).map(() => {
      const [email, total] = [this.someone(), 1 + this.below(99)];
      this.spent.set(email, (this.spent.get(email) ?? 0) + total);
      return { event: 'purchase', email, messageId: `m${this.serial++}`, transaction: { total } };
    });
  }

  private async purchase(node: Client) {
    const events = this.unanswered.shift() ?? this.newPurchases();
    if (!(await this.write(node, TRACK, { events }))) this.unanswered.push(events);
  }

  private async view(node: Client) {
    this.views.sent += 1;
    const events = [{ event: 'view', userId: 'viewer' }];
    if (await this.write(node, TRACK, { events })) this.views.acknowledged += 1;
  }

  private async configure(node: Client) {
    if (this.random() > 0.03)
      return void (await this.write(node, DECIDE, { value: this.someone() }));

    const slug = `spenders_${this.serial++}`;
    const input = { name: slug, slug, rules: { filter: `FILTER totalSpent > ${this.serial}` } };
    const create =
      'mutation ($input: CreateAudienceInput!) { createAudience(input: $input) { id } }';
    if (await this.write(node, create, { input })) this.audiences.push(slug);
  }

  /** Answers whether it was acknowledged. */
  private async write(node: Client, query: string, variables: object) {
    const reply = await node.request(query, variables).catch(() => undefined);
    if (reply?.data && !reply.errors) {
      this.acknowledged += 1;
      return true;
    }

    if (reply) {
      const { message, extensions } = reply.errors?.[0] ?? reply;
      this.refusals.push({ status: reply.status, code: extensions?.code, message });
    }
    await new Promise(setImmediate);
    return false;
  }

  /** The refusals other than a 503 that says `UNAVAILABLE`. */
  get surprises() {
    return this.refusals.filter(({ status, code }) => status !== 503 || code !== 'UNAVAILABLE');
  }
}

/** Opens the folder of a process that has ended, with an empty queue and a still clock: no job runs. */
export async function expectEqualToRebuild({ env }) {
  const clock = new TestClock(new Date().toISOString());
  deleteDatabase(path.join(env.BATON_DATA, 'jobs.sqlite'));
  const baton = new TestBaton({ env: { ...env, BATON_REDIS_URL: undefined }, clock });
  const read = async () => ({
    ...(await everything(baton)),
    ...(await baton.graphql(
      `{ experiences { nodes { results { impressions conversions revenue } } } }`,
    )),
  });

  try {
    await baton.start();
    expect(baton.logLines.join()).not.toContain('Rebuilding');
    const live = await read();
    await baton.rebuild();
    expect(await read()).toEqual(live);
  } finally {
    await baton.dispose();
  }
}
