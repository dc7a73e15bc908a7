import { type ChannelRules, channelOf } from '../../domain/channel/channel.ts';
import { PUSH_SUBSCRIPTIONS } from '../../domain/channel/push-subscriptions.ts';
import type { LogFact } from '../../domain/log/events.ts';
import type { LogPoint } from '../../domain/log/point.ts';
import { isSendEvent } from '../../domain/message/events.ts';
import { lastUndoOf, type Profile } from '../../domain/profile/profile.ts';
import { type Queuing, review } from '../../domain/trigger/review.ts';
import { targetOf } from '../../domain/trigger/target.ts';
import { variantsOf } from '../../domain/trigger/variants.ts';
import { newDecisionId } from '../decisions/among.ts';
import { importHold } from '../jobs/running-import.ts';
import type { AddresseeDeps } from '../outbox/addressee.ts';
import { type Addressee, addresseeOf, browsersApart } from '../outbox/addressee.ts';
import { basisOf, factOf, skipped } from '../outbox/record.ts';
import type { WriterDeps } from '../people/decide-for.ts';
import { decideFor } from '../people/decide-for.ts';
import type { Reads } from '../services.ts';
import { nextChangeOf, replayInterval } from './entry.ts';

export type ReviewDeps = AddresseeDeps & WriterDeps & Reads<'catalog' | 'imports' | 'triggers'>;

/** The facts that would bring a person's sends in line with the targets that they are in. */
export async function reviewFacts(app: ReviewDeps, profile: Profile): Promise<LogFact[]> {
  const person = await addresseeOf(app, profile);
  const keys = profile.facts.has(PUSH_SUBSCRIPTIONS) ? browsersApart(app, profile) : [];
  const browsers = await Promise.all(keys.map((browser) => addresseeOf(app, profile, { browser })));
  if (browsers.length > 0) watchClock(app, profile, browsers);

  // Someone whose only subscriptions are unproven gets push messages through those alone.
  const leavesPush = browsers.length > 0 && person.subscriptions.length === 0;
  const undo = lastUndoOf(profile);
  const reviews = await Promise.all([
    reviewOf(app, person, undo, ({ goesToBrowsers }) => !(goesToBrowsers && leavesPush)),
    ...browsers.map((browser) =>
      reviewOf(app, browser, undo, ({ goesToBrowsers }) => goesToBrowsers),
    ),
  ]);
  return reviews.flat();
}

function watchClock(app: ReviewDeps, { row }: Profile, browsers: readonly Addressee[]): void {
  const { history, targets } = app.models.triggers;
  const audienceIds = [...history.openings.keys()]
    .filter((id) => targets.isPush(id))
    .flatMap((id) => [...(history.versions.get(id)?.at(-1)?.rules.keys() ?? [])]);
  const next = Math.min(...browsers.map(({ person }) => nextChangeOf(person, audienceIds)));
  targets.views.lookAgainAt(row, Number.isFinite(next) ? next : undefined);
}

async function reviewOf(
  app: ReviewDeps,
  addressee: Addressee,
  undo: LogPoint | undefined,
  takes: (channel: ChannelRules) => boolean | undefined,
): Promise<LogFact[]> {
  const { history } = app.models.triggers;
  const { person, sends } = addressee;
  const { profile, now, plan } = person;

  const { cancelled, queued } = await review({
    catalog: plan.catalog,
    person,
    sends: sends.filter(({ origin }) => origin === 'AUDIENCE'),
    undo,
    openings: new Map(history.openings),
    formerQuotas: new Map(history.formerQuotas),
    async intervalIn(experienceId, since) {
      const vehicle = plan.catalog.experiences.get(experienceId)?.vehicle;
      if (!vehicle || !takes(channelOf(vehicle))) return undefined;
      const events = (await addressee.events()).filter((event) => !isSendEvent(event));
      const audienceId = targetOf(experienceId);
      const versions = history.versions.get(experienceId) ?? [];
      return replayInterval(app, { profile, events, audienceId, versions, since, now });
    },
  });

  return [
    ...cancelled.map(({ send, skip }) => skipped(app, person, send, skip)),
    ...queued.flatMap((queuing) => queuingFacts(app, addressee, queuing)),
  ];
}

function queuingFacts(
  app: ReviewDeps,
  { person, browser }: Addressee,
  { experience, skip, ...timing }: Queuing,
) {
  const sendId = newDecisionId(person.now);
  const data = {
    sendId,
    experienceId: experience.id,
    variantsId: variantsOf(app.catalog, experience)[0] ?? experience.id,
    channel: experience.vehicle.channel,
    browser,
    afterId: experience.afterId ?? undefined,
    ...timing,
    basis: basisOf(app, person, experience),
  };

  const queued = factOf(data, { type: 'SendQueued', data });
  if (!skip) return [queued];
  return [queued, factOf(data, { type: 'SendSkipped', data: { sendId, ...skip } })];
}

/** Answers `false`, having done nothing, while an import is changing the person. */
export async function reviewPerson(app: ReviewDeps, profileId: string): Promise<boolean> {
  const decided = await decideFor(app, profileId, async (profile) => {
    const facts = await reviewFacts(app, profile);
    const isPutOff = importHold(app, profile) !== undefined;
    return { facts: isPutOff ? [] : facts, isPutOff };
  });
  return !decided?.isPutOff;
}
