// What a recipient may choose behind a mail's unsubscribe link. Mail is forwarded, so the link can
// stop anything, but only a confirmation mail undoes a full opt-out or grants an opt-in topic.
import { PAUSED_UNTIL } from '../../domain/activity/schema.ts';
import { allLive, find } from '../../domain/catalog/lookup.ts';
import { DAY_MS, type Instant, toIso } from '../../domain/common/time.ts';
import type { Wording } from '../../domain/consent/page-texts.ts';
import type { LinkClaim } from '../../domain/content/link-token.ts';
import { channelObstacle, pauseEndOf, topicObstacle } from '../../domain/decision/consent.ts';
import type { Send } from '../../domain/message/send.ts';
import { timeOfEdit } from '../../domain/profile/edit.ts';
import { type Topic, topicOf } from '../../domain/topic/topic.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { noteOutcome } from '../decisions/outcomes.ts';
import { type LinkDeps, recipientAt, recordFor } from '../messages/links.ts';
import { personOf } from '../profiles/lookup.ts';
import type { Reads } from '../services.ts';

type Deps = LinkDeps & Reads<'catalog'>;

export const PAUSE_DAYS = [30, 60, 90];
const FORM = 'Preference page';

export interface Preferences {
  /** Absent for a test message, and once the person is erased. */
  readonly person?: Person;
  /** That of the message. */
  readonly topic?: Topic;
  readonly topics: readonly { readonly topic: Topic; readonly isWanted: boolean }[];
  /** They get no marketing mail at all. */
  readonly isStopped: boolean;
  readonly pauseEnd?: Instant;
}

export type Choice =
  /** `unsubscribe` stops the message's topic, or all mail if it has none. */
  | { readonly action: 'unsubscribe' | 'stop' | 'resume' }
  | { readonly action: 'pause'; readonly days: number }
  /** A topic that the page did not show is left alone. */
  | {
      readonly action: 'save';
      readonly shown: readonly string[];
      readonly ticked: readonly string[];
    };

/** As it was when the mail left. If that topic is gone, stopping it would stop nothing. */
function topicSent(app: Deps, send: Send | undefined): Topic | undefined {
  if (!send?.claimed) return undefined;
  const then = app.models.catalog.at(send.claimed.position);
  const topic = topicOf(then, then.experiences.get(send.experienceId));
  return topic && find(app.catalog, 'topics', topic.slug);
}

/** It changes nothing. */
export async function preferencesAt(app: Deps, link: LinkClaim): Promise<Preferences> {
  const { profile, send } = (await recipientAt(app, link)) ?? {};
  const person = profile && personOf(app, profile);
  return {
    person,
    topic: topicSent(app, send),
    topics: allLive(app.catalog, 'topics').map((topic) => ({
      topic,
      isWanted: person ? !topicObstacle(person, topic) : !topic.optIn,
    })),
    isStopped: Boolean(person && channelObstacle(person, 'email', app.catalog.settings)),
    pauseEnd: person && pauseEndOf(person),
  };
}

/** The opt-in topics that were ticked, and that the person does not get. */
export function topicsToConfirm(choice: Choice, { topics }: Preferences): Topic[] {
  if (choice.action !== 'save') return [];
  const ticked = choice.ticked.filter((slug) => choice.shown.includes(slug));
  return topics.flatMap(({ topic, isWanted }) =>
    topic.optIn && !isWanted && ticked.includes(topic.slug) ? topic : [],
  );
}

type Said = Record<string, boolean | string | null>;

function consentFor(choice: Choice, { topic, topics, isStopped }: Preferences, now: Instant): Said {
  switch (choice.action) {
    case 'unsubscribe':
      return { [topic?.slug ?? 'email']: false };
    case 'stop':
      return { email: false };
    case 'pause':
      return { [PAUSED_UNTIL]: toIso(now + choice.days * DAY_MS) };
    case 'resume':
      return { [PAUSED_UNTIL]: null };
    case 'save': {
      const answers = topics.flatMap(({ topic: { slug }, isWanted }) => {
        const isTicked = choice.ticked.includes(slug);
        const isNews = isTicked !== isWanted || (isTicked && isStopped);
        return choice.shown.includes(slug) && isNews ? [[slug, isTicked]] : [];
      });
      return { ...Object.fromEntries(answers), ...(isStopped && { email: true }) };
    }
  }
}

/** Answers whether there is anyone to choose for. `wording` is what the page said, for the proof. */
export async function choose(app: Deps, link: LinkClaim, choice: Choice, wording: Wording) {
  const before = await preferencesAt(app, link);
  const { person, topics, isStopped } = before;
  if (!person) return false;
  const consent = consentFor(choice, before, person.now);
  if (Object.keys(consent).length === 0) return true;

  const isUnsubscribe = consent.email === false || consent[before.topic?.slug ?? 'email'] === false;
  const event = {
    event: 'custom',
    name: isUnsubscribe ? 'unsubscribe' : 'preferences-changed',
    passive: true,
    timestamp: toIso(timeOfEdit(person.profile, person.now)),
    profile: { consent },
  };

  const labels = new Map(topics.map(({ topic }) => [topic.slug, wording.topic(topic).name]));
  const yeses = Object.keys(consent).filter((key) => consent[key] === true);
  const words = yeses.map((key) => [key, labels.get(key) ?? wording.text('again')]);
  const signUp = yeses.length > 0 ? { form: FORM, wording: Object.fromEntries(words) } : undefined;
  const asked = isStopped ? yeses : topicsToConfirm(choice, before).map(({ slug }) => slug);
  const unconfirmed = asked.length > 0 ? asked : undefined;

  const isDone = await recordFor(app, link, event, { byLink: true, signUp, unconfirmed });
  if (isDone && isUnsubscribe) await noteOutcome(app, link.messageId, 'unsubscribe');
  return isDone;
}
