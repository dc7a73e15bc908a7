import type { JsonObject } from '../../domain/common/json.ts';
import type { Connection } from '../../domain/connection/connection.ts';
import { BY_MACHINE, type CountedKind } from '../../domain/decision/events.ts';
import { importedAs } from '../../domain/experience/import.ts';
import { SOFT_BOUNCE } from '../../domain/message/soft-bounces.ts';
import { isUnsubscribeLink } from '../../domain/message/unsubscribe-link.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { isEmailAddress } from '../../providers/email-address.ts';
import type { Feedback } from '../../providers/provider.ts';
import { SYSTEM } from '../access/permissions.ts';
import type { CollectDeps } from '../collection/collect.ts';
import { collect } from '../collection/collect.ts';
import type { OutcomeDeps } from '../decisions/outcomes.ts';
import { noteOutcome } from '../decisions/outcomes.ts';
import { findProfile } from '../profiles/lookup.ts';
import { closeIfBouncing, type SoftBounceDeps } from './soft-bounces.ts';

export type FeedbackDeps = CollectDeps & OutcomeDeps & SoftBounceDeps;

const OPT_OUT = { event: 'custom', passive: true, profile: { consent: { email: false } } };

/** What each kind of feedback is in the standard schema. */
const EVENTS: Readonly<Record<Feedback['type'], JsonObject>> = {
  delivered: { event: 'delivered' },
  open: { event: 'open' },
  click: { event: 'click' },
  blocked: { event: 'blocked' },
  bounce: { event: 'bounce', bounce: { type: 'hard' } },
  unsubscribe: { ...OPT_OUT, name: 'unsubscribe' },
  spam: { ...OPT_OUT, name: 'spam' },
};

/** What each is to the message that it tells of. */
const OUTCOMES: Readonly<Record<Feedback['type'], CountedKind | undefined>> = {
  delivered: undefined,
  open: 'open',
  click: 'click',
  blocked: 'block',
  bounce: 'bounce',
  unsubscribe: 'unsubscribe',
  spam: 'complaint',
};

const CLOSES_THE_ADDRESS: readonly Feedback['type'][] = ['bounce', 'unsubscribe', 'spam'];

/** Stores what a provider reports as the people's activity. Answers how much of it was new. */
export async function recordFeedback(
  app: FeedbackDeps,
  { providerId }: Connection,
  feedback: readonly Feedback[],
): Promise<number> {
  // An account also mails people whom Baton does not know. Only their refusals need keeping.
  const relevant = feedback
    .filter((each) => CLOSES_THE_ADDRESS.includes(each.type) || readerOf(app, each))
    .filter(({ type, url }) => !(type === 'click' && isUnsubscribeLink(url)));
  const byPeople = relevant.filter(({ byMachine }) => !byMachine);
  const events = byPeople.map((each) => eventOf(providerId, each));
  const sendIds = byPeople.map(sendIdOf);
  const { accepted } = await collect(app, SYSTEM, events, {
    source: providerId,
    fromProvider: true,
    sendIdAt: (index) => sendIds[index],
  });
  for (const { email, isSoftBounce } of byPeople) {
    if (isSoftBounce) await closeIfBouncing(app, email);
  }

  await app.models.runner.current(['decisions']);
  await Promise.all(
    relevant.map((each) => {
      const outcome = outcomeOf(each);
      const decisionId = outcome && (each.messageId ?? deliveryBehind(app, providerId, each));
      return decisionId && noteOutcome(app, decisionId, outcome, { url: each.url, time: each.at });
    }),
  );
  return accepted;
}

function outcomeOf({ type, byMachine, wasDropped }: Feedback): CountedKind | undefined {
  if (byMachine && (type === 'open' || type === 'click')) return BY_MACHINE[type];
  // The unsubscribe or the complaint that stopped this mail was about an earlier one.
  return wasDropped && type !== 'bounce' ? 'block' : OUTCOMES[type];
}

/** A mail that was dropped for an earlier opt-out is not what the person opted out of. */
function sendIdOf({ type, messageId, wasDropped }: Feedback): string | undefined {
  return wasDropped && (type === 'unsubscribe' || type === 'spam') ? undefined : messageId;
}

function readerOf(app: FeedbackDeps, { email }: Feedback): Profile | undefined {
  return isEmailAddress(email) ? findProfile(app, { key: 'email', value: email }) : undefined;
}

function eventOf(source: string, feedback: Feedback): object {
  const { id, type, at, email, externalId, url, isSoftBounce } = feedback;
  return {
    ...(isSoftBounce ? SOFT_BOUNCE : EVENTS[type]),
    messageId: id,
    timestamp: at,
    email,
    channel: 'email',
    campaign:
      externalId === undefined ? undefined : { campaignId: externalId, source, medium: 'email' },
    url,
  };
}

/** The sync that put the person on the list of a campaign which the provider sent itself. */
function deliveryBehind(
  app: FeedbackDeps,
  providerId: string,
  feedback: Feedback,
): string | undefined {
  const experience = importedAs(app.catalog, providerId, feedback.externalId ?? '');
  const reader = readerOf(app, feedback);
  if (!experience || !reader) return undefined;

  return app.models.decisions.records
    .of(reader)
    .findLast(({ experienceId, at }) => experienceId === experience.id && at <= feedback.at)?.id;
}
