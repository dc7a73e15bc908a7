// Puts an occurrence into the outbox: one send for each member of the audience.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Broadcast } from '../../domain/broadcast/broadcast.ts';
import { keyOf, type Occurrence } from '../../domain/broadcast/occurrence.ts';
import { sameClockTime } from '../../domain/broadcast/schedule.ts';
import { Dealer } from '../../domain/broadcast/test.ts';
import { getAny } from '../../domain/catalog/lookup.ts';
import { channelOf, missingAddress } from '../../domain/channel/channel.ts';
import { PUSH_SUBSCRIPTIONS } from '../../domain/channel/push-subscriptions.ts';
import { oldestSpan } from '../../domain/identity/graph.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { lacksConsent } from '../../domain/message/policy.ts';
import { zoneOf } from '../../domain/message/quiet-hours.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { newDecisionId } from '../decisions/among.ts';
import type { JobRun } from '../jobs/job-kind.ts';
import type { AddresseeDeps } from '../outbox/addressee.ts';
import { type Addressee, addresseeOf, browsersApart } from '../outbox/addressee.ts';
import { basisOf, factOf } from '../outbox/record.ts';
import type { WriterDeps } from '../people/decide-for.ts';
import { decideFor } from '../people/decide-for.ts';
import type { Reads, Uses } from '../services.ts';
import { eachProfile } from '../triggers/reach.ts';
import { standingOf, vehicleOf } from './recipients.ts';

export type QueueingDeps = AddresseeDeps &
  WriterDeps &
  Uses<'random'> &
  Reads<'catalog' | 'decisions' | 'triggers'>;

/** Their appends share a commit. */
const PEOPLE_AT_ONCE = 64;

const AWAITS_WINNER = { code: 'TEST', reason: "It waits for the test's winner." } as const;

/**
 * It can be run again after a crash, since whoever has a send with the key is passed over. The rest
 * are then those who are in the audience at that time, and were known at the start.
 */
export class OccurrenceQueue {
  private readonly key: string;
  private readonly dealer: Dealer;
  private readonly without = { noAddress: 0, leftOut: 0 };

  constructor(
    private readonly app: QueueingDeps,
    private readonly broadcast: Broadcast,
    private readonly occurrence: Occurrence,
  ) {
    this.key = keyOf(occurrence);
    this.dealer = new Dealer(
      broadcast.experienceIds,
      occurrence.test?.percent ?? 100,
      app.random(),
    );
  }

  /** Answers how many members got no send. */
  async fill(members: Uint32Array, job: JobRun) {
    const { app, broadcast } = this;
    const { goesToBrowsers } = channelOf(vehicleOf(app.catalog, broadcast));
    await job.report({ total: members.length });

    const asMember = async (profile: Profile) => {
      const person = await addresseeOf(app, profile, { key: this.key });
      const isOnlyInBrowsers = goesToBrowsers && person.subscriptions.length === 0;
      return isOnlyInBrowsers && browsersApart(app, profile).length > 0 ? [] : [person];
    };
    const gone = await this.eachRow(members, job, asMember);
    await this.eachRow(await this.mergedInto(gone), job, asMember);

    if (goesToBrowsers) {
      const rows = Uint32Array.from(app.models.triggers.targets.views.rows());
      await this.eachRow(rows, job, (profile) => this.browsersInAudience(profile));
    }
    return this.without;
  }

  /** The members who have absorbed one of these rows since the start. */
  private async mergedInto(gone: ReadonlySet<number>): Promise<Uint32Array> {
    const { app, broadcast } = this;
    const rows: number[] = [];
    const members =
      gone.size > 0 ? await app.models.membership.members(broadcast.audienceId) : undefined;
    await eachProfile(app, members?.toArray() ?? [], ({ row, formerRows = [] }) => {
      if (formerRows.some((former) => gone.has(former))) rows.push(row);
    });
    return Uint32Array.from(rows);
  }

  /** An unproven browser goes by its own view, whether or not the person is a member. */
  private async browsersInAudience(profile: Profile): Promise<Addressee[]> {
    const keys = profile.facts.has(PUSH_SUBSCRIPTIONS) ? browsersApart(this.app, profile) : [];
    const browsers = await Promise.all(
      keys.map((browser) => addresseeOf(this.app, profile, { browser, key: this.key })),
    );
    return browsers.filter(({ person }) => person.isMember(this.broadcast.audienceId));
  }

  /** Returns the rows that had no profile by their turn. */
  private async eachRow(
    rows: Uint32Array,
    job: JobRun,
    addresseesOf: (profile: Profile) => Promise<Addressee[]>,
  ): Promise<Set<number>> {
    const { app, broadcast, occurrence } = this;
    const gone = new Set<number>();
    const queueFor = (row: number) =>
      decideFor(app, app.models.profiles.people.profile(row)?.id ?? '', async (profile) => {
        const isNewcomer =
          (oldestSpan(profile.spans)?.first ?? '') > (occurrence.started?.position ?? '');
        const addressees = isNewcomer ? [] : await addresseesOf(profile);
        return { facts: addressees.flatMap((each) => this.factsFor(each)) };
      });

    for (let start = 0; start < rows.length; start += PEOPLE_AT_ONCE) {
      if (app.catalog.broadcasts.get(broadcast.id)?.state === 'CANCELLED') break;
      await job.check();
      const some = [...rows.subarray(start, start + PEOPLE_AT_ONCE)];
      const decided = await Promise.all(some.map(queueFor));
      for (const row of some.filter((_, index) => !decided[index])) gone.add(row);
      await job.report({ done: some.length });
      await nextTurn();
    }
    return gone;
  }

  private factsFor(addressee: Addressee): LogFact[] {
    const { app, broadcast, key } = this;
    if (addressee.sends.some((send) => send.key === key)) return [];

    // An audience can hold very many anonymous visitors, so these two are only counted.
    const standing = standingOf(app, broadcast, addressee);
    if (standing === 'LEFT_OUT') this.without.leftOut += 1;
    // One whose address cannot be used is skipped, with a reason that someone can act on.
    const hasNone =
      standing === 'NO_ADDRESS' && missingAddress(vehicleOf(app.catalog, broadcast), addressee);
    if (hasNone) this.without.noAddress += 1;
    if (standing === 'LEFT_OUT' || hasNone) return [];

    const [firstId = ''] = broadcast.experienceIds;
    const dealtId = standing === 'REACHABLE' ? this.dealer.next() : firstId;
    const data = this.sendOf(addressee, dealtId ?? firstId);
    const queued = factOf(data, {
      type: 'SendQueued',
      data: dealtId ? data : { ...data, parked: AWAITS_WINNER },
    });

    const skip = lacksConsent(data, { ...addressee, catalog: app.catalog });
    if (!skip) return [queued];
    return [queued, factOf(data, { type: 'SendSkipped', data: { sendId: data.sendId, ...skip } })];
  }

  private sendOf({ person, browser }: Addressee, experienceId: string) {
    const { app, broadcast, occurrence } = this;
    const { settings } = app.catalog;
    const experience = getAny(app.catalog, 'experiences', experienceId);
    const { channel } = experience.vehicle;

    const { scheduledAt, started } = occurrence;
    const zone = broadcast.schedule?.localTime ? zoneOf(person, settings.timeZone) : undefined;
    const dueAt = zone ? sameClockTime(scheduledAt, settings.timeZone, zone) : scheduledAt;

    const audience = app.catalog.audiences.get(broadcast.audienceId)?.name;
    const grounds = [`In "${audience}" when "${broadcast.name}" began.`];
    return {
      sendId: newDecisionId(person.now),
      experienceId,
      channel,
      browser,
      origin: 'BROADCAST',
      key: this.key,
      trigger: { cause: 'BROADCAST', at: started?.at ?? scheduledAt },
      dueAt,
      basis: { ...basisOf(app, person, experience), grounds },
    } as const;
  }
}
