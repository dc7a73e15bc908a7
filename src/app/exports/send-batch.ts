import { ancestorsOf } from '../../domain/catalog/lookup.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { cohortOf } from '../../domain/decision/learning.ts';
import type { Addition } from '../../domain/export/due.ts';
import { addressOf, type Entry, type Step } from '../../domain/export/entry.ts';
import { oldestSpan, profileById } from '../../domain/identity/graph.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { deliveryStream } from '../../domain/log/streams.ts';
import { choicesIn } from '../../domain/profile/consent.ts';
import { consentInForce } from '../../domain/profile/profile.ts';
import { valueToJson } from '../../domain/profile/view.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import { stableId } from '../../providers/digest.ts';
import type { Leaver, Member, Outcome } from '../../providers/provider.ts';
import { recipientOf } from '../connections/recipient.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { wordingOf } from '../outbox/wording.ts';
import type { DuePerson } from './backlog.ts';
import { type Asked, factsOf, type Result, removalAttemptOf } from './entry-facts.ts';
import { isHeldByAnother, type OpenList, readReceipt } from './remote-list.ts';

function inStreamOf(profileId: string, facts: readonly LogFact[]) {
  return facts.map((fact) => ({ stream: deliveryStream(profileId), fact }));
}

/** Sends one batch, removals first, and logs each intent and answer as it comes. */
export class Batch {
  /** The provider has not finished with someone. */
  hasPending = false;
  private readonly catalog;
  private readonly erasuresSeen;

  constructor(private readonly open: OpenList) {
    this.catalog = open.app.catalog;
    this.erasuresSeen = open.app.models.exports.erasuresSeen;
  }

  /** After a pause or an erasure, the rest of the batch has to be worked out again. */
  get isOutdated(): boolean {
    const { app } = this.open;
    return app.catalog !== this.catalog || app.models.exports.erasuresSeen !== this.erasuresSeen;
  }

  async send(people: readonly DuePerson[]): Promise<void> {
    await this.remove(people.flatMap(({ removals }) => removals));
    await this.add(people);
  }

  private async remove(entries: readonly Entry[]): Promise<void> {
    const { app, sync, context, list } = this.open;
    const leavingIds = new Set(entries.map(({ profileId }) => profileId));
    const asked = new Map<string, Asked>();
    const leavers: Leaver[] = [];
    const gone: Outcome[] = [];

    for (const entry of entries) {
      const { profileId, address } = entry;
      const isLeaving = entry.state === 'leaving';
      const isShared = !isLeaving && isHeldByAnother(this.open, address, leavingIds);
      const receipt = isShared ? undefined : await this.receiptOf(entry);

      const changeId = this.changeId(entry);
      asked.set(profileId, { entry, changeId, address, pending: isLeaving ? receipt : undefined });
      if (!receipt) gone.push({ profileId, status: 'removed' });
      else
        leavers.push({
          profileId,
          changeId,
          at: app.clock.now(),
          receipt,
          consent: this.consentOf(entry),
        });
    }

    await this.log('remove', gone, asked);
    if (leavers.length === 0 || this.isOutdated) return;

    const attempts = leavers.flatMap(({ profileId }) => {
      const entry = asked.get(profileId)?.entry;
      return inStreamOf(profileId, entry ? removalAttemptOf(entry) : []);
    });
    await app.journal.appendMany(attempts, SYSTEM_ACTOR);
    await this.logAll('remove', sync.remove(context, list, leavers), asked);
  }

  private async add(people: readonly DuePerson[]): Promise<void> {
    const { app, exported, sync, context, list } = this.open;
    const asked = new Map<string, Asked>();
    const members: Member[] = [];

    for (const { person, addition } of people) {
      if (!person || !addition) continue;
      const { profileId, entry } = addition;
      const pending = entry?.state === 'adding' ? await this.receiptOf(entry) : undefined;
      const address = addressOf(person, exported.channel);
      const hasMoved = entry?.isHeld === true && entry.address !== address;
      const previous = hasMoved ? await this.receiptOf(entry) : undefined;
      // Someone who is erased and signs up again can get the same id, but starts at a new position.
      const usualId =
        entry?.attempt?.changeId ?? this.changeId(entry, oldestSpan(person.profile.spans)?.first);
      // A receiver would drop a new address as a repeat, if it came under an id that it has seen.
      const changeId = hasMoved ? stableId(usualId, address) : usualId;

      const delivery = this.deliveryOf(person, addition, changeId);
      asked.set(profileId, { entry, changeId, address, pending, delivery });
      const events = () => readPerson(app.store, person.profile.spans);
      const wording = await wordingOf(app, { person, events });
      const change = { profileId, changeId, at: app.clock.now() };
      members.push({
        ...recipientOf(person),
        fields: recipientOf(wording).fields,
        ...change,
        mapped: this.mapped(person, wording),
        pending,
        previous,
      });
    }

    if (members.length > 0) await this.logAll('add', sync.add(context, list, members), asked);
  }

  private changeId(entry: Entry | undefined, start?: string): string {
    return stableId(
      this.open.exported.id,
      entry?.revision.toString(),
      entry?.at.toString() ?? start,
    );
  }

  private async receiptOf({ profileId, isHeld, receiptRevision: revision }: Entry) {
    if (!isHeld || revision === undefined) return undefined;
    return (await readReceipt(this.open.app, { stream: deliveryStream(profileId), revision }))
      ?.receipt;
  }

  private consentOf({ profileId }: Entry) {
    const profile = profileById(this.open.app.models.profiles.people, profileId);
    return profile && choicesIn(consentInForce(profile));
  }

  /** Mapped fields end up in the provider's mail, so their texts are those of a message. */
  private mapped(person: Person, wording: Person): JsonObject {
    const values = this.open.exported.mapping.flatMap(({ field, key, as }) => {
      const actual = person.field(field, key ?? undefined);
      const mayHoldText =
        typeof actual === 'string' || (typeof actual === 'object' && !(actual instanceof Date));
      const value = mayHoldText ? wording.field(field, key ?? undefined) : actual;
      return value === undefined ? [] : [[as, valueToJson(value)]];
    });
    return Object.fromEntries(values);
  }

  private deliveryOf(
    person: Person,
    { profileId, isArrival }: Addition,
    changeId: string,
  ): LogFact | undefined {
    const { experienceId, channel } = this.open.exported;
    const experience = this.catalog.experiences.get(experienceId ?? '');
    if (!experience || !isArrival) return undefined;

    const { stage, campaign } = ancestorsOf(this.catalog, experience);
    const data = {
      decisionId: stableId(profileId, changeId),
      experienceId: experience.id,
      stageId: stage?.id,
      campaignId: campaign?.id,
      channel,
      cohort: cohortOf(person),
    };
    return { type: 'ExperienceDelivered', subject: experience.id, data };
  }

  /** An adapter makes no request until it is asked for a lot, so each one is checked first. */
  private async logAll(
    step: Step,
    lots: AsyncIterable<readonly Result[]>,
    asked: Map<string, Asked>,
  ) {
    const mayGoOn = async () => {
      await this.open.run.check();
      return !this.isOutdated;
    };

    if (!(await mayGoOn())) return;
    for await (const lot of lots) {
      await this.log(step, lot, asked);
      if (!(await mayGoOn())) return;
    }
  }

  private async log(step: Step, results: readonly Result[], asked: Map<string, Asked>) {
    const { app, run, exported } = this.open;
    const entries = results.flatMap((result) => {
      const question = asked.get(result.profileId);
      const facts = question ? factsOf(exported, step, question, result) : [];
      return inStreamOf(result.profileId, facts);
    });
    await app.journal.appendMany(entries, SYSTEM_ACTOR);

    const count = (wanted: string) => results.filter(({ status }) => status === wanted).length;
    this.hasPending ||= count('pending') > 0;
    await run.report({ done: count('accepted') + count('removed'), failed: count('refused') });
  }
}
