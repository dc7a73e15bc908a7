import { createBroadcast } from '../../domain/broadcast/commands.ts';
import { startBroadcast } from '../../domain/broadcast/lifecycle.ts';
import { variantsOfBroadcast } from '../../domain/broadcast/variants.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { createConnection, deleteConnection } from '../../domain/connection/commands.ts';
import type { Caller } from '../access/permissions.ts';
import { nextStep, type StepDeps } from '../broadcasts/steps.ts';
import type { JobRun } from '../jobs/job-kind.ts';
import { type LinkDeps, recordOpenOrClick } from '../messages/links.ts';
import { type ClaimDeps, claimFor } from '../outbox/claim.ts';
import { type DeliverDeps, recordAccepted } from '../outbox/deliver.ts';
import { dueSends } from '../outbox/due.ts';
import type { Uses } from '../services.ts';
import { Dice } from './dice.ts';
import { DEMO } from './shop.ts';
import type { Shopper } from './shopper.ts';

export type NewsletterDeps = Uses<'create' | 'vault'> &
  ClaimDeps &
  DeliverDeps &
  LinkDeps &
  StepDeps;

/** By the day of the campaigns on which each goes out. */
const SUBJECTS: Readonly<Record<number, string>> = {
  9: 'New tents have arrived',
  16: 'Five routes for the weekend',
  23: 'Last days of the sale',
};

const OWNER: Caller = { ...DEMO, role: 'ADMIN', confirms: true };
const CONNECTION = 'made_up_mail_server';
const REPLY = 'Made up for the demo. No mail was sent.';

const UNWATCHED: JobRun = {
  progress: { done: 0, failed: 0 },
  isRequested: false,
  signal: new AbortController().signal,
  report: async () => {},
  check: async () => {},
};

/** Past broadcasts. They take every step of real ones, but for the call to a provider. */
export class Newsletters {
  /** The latest mail to each address that has not been clicked. */
  private readonly unclicked = new Map<string | undefined, string>();

  constructor(private readonly app: NewsletterDeps) {}

  /** Sends the day's, if there is one. Some of the day's visitors come by a link in their latest. */
  async sendFor(day: number, visitors: readonly Shopper[]): Promise<void> {
    const subject = SUBJECTS[day];
    if (subject) await this.send(subject);

    await Promise.all(
      visitors.map(async ({ email }) => {
        const sendId = this.unclicked.get(email);
        if (!sendId || !new Dice(`click ${email} ${day}`).chance(0.8)) return;
        this.unclicked.delete(email);
        await this.follow(sendId, { kind: 'open' });
        await this.follow(sendId, { kind: 'click', url: `${this.app.publicUrl}/demo` });
      }),
    );
  }

  /** Leaves no connection through which anything could be sent. */
  async close(): Promise<void> {
    await this.app.change(OWNER, deleteConnection(CONNECTION));
  }

  /** As a mail's own pixel and links do it, so that rules and reports on any open see it too. */
  private follow(messageId: string, link: { kind: 'open' } | { kind: 'click'; url: string }) {
    return recordOpenOrClick(this.app, { ...link, messageId, profileId: '' }, { byMachine: false });
  }

  private async send(subject: string): Promise<void> {
    const { app } = this;
    if (app.catalog.connections.size === 0) {
      // Unchecked, since a check would look the host up.
      const settings = { host: 'mail.invalid', from: 'news@demo.example' };
      const stored = { settings, credentials: app.vault.seal('{}'), secretNames: [] };
      await app.change(OWNER, createConnection({ name: 'Made up mail server' }, 'smtp', stored));
    }

    const blocks = [
      { type: 'heading', text: subject },
      { type: 'button', label: 'Visit the shop', url: `${app.publicUrl}/demo` },
    ];
    const variants = [{ provider: 'smtp', detail: { subject, blocks } }];
    const input = { name: subject, description: REPLY, audience: 'buyers', variants };
    const { id } = await app.create(DEMO, createBroadcast(input));
    await app.change(OWNER, startBroadcast(id));

    await this.takeSteps(id);
    await this.deliver(id, subject);
    await this.takeSteps(id);
  }

  private async takeSteps(id: string): Promise<void> {
    for (;;) {
      const broadcast = get(this.app.catalog, 'broadcasts', id);
      const step = broadcast.endedAt === null && nextStep(this.app, broadcast);
      if (!step) return;
      await step.run(UNWATCHED);
    }
  }

  private async deliver(id: string, subject: string): Promise<void> {
    const { app } = this;
    const variants = variantsOfBroadcast(app.catalog, get(app.catalog, 'broadcasts', id));
    const sends = variants.flatMap((each) =>
      dueSends(app, each, app.models.profiles.people.rowCount),
    );

    await Promise.all(
      sends.map(async (send) => {
        const claim = await claimFor(app, send);
        if (!claim) return;
        const { address } = claim.data;
        await recordAccepted(app, claim, REPLY);
        this.unclicked.set(address, send.id);
        if (new Dice(`open ${address} ${subject}`).chance(0.4)) {
          await this.follow(send.id, { kind: 'open' });
        }
      }),
    );
  }
}
