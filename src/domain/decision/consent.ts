// What a person has chosen, as far as it keeps marketing from them.
import { channelOf } from '../channel/channel.ts';
import { type Instant, toIso } from '../common/time.ts';
import type { Channel } from '../experience/vehicle.ts';
import { PAUSE_FIELD } from '../profile/fields.ts';
import type { Subject } from '../rules/rule.ts';
import type { Settings } from '../settings/settings.ts';
import type { Topic } from '../topic/topic.ts';

export type Consenting = Pick<Subject, 'field'> & { readonly now: Instant };

/** Nothing, unless their marketing mail is paused now. */
export function pauseEndOf(person: Consenting): Instant | undefined {
  const end = person.field(PAUSE_FIELD);
  return end instanceof Date && end.getTime() > person.now ? end.getTime() : undefined;
}

function choiceObstacle(person: Consenting, key: string, name: string, isOptIn: boolean) {
  const allowed = person.field(`consent.${key}`);
  if (allowed === false) return `The person opted out of ${name}.`;
  return allowed !== true && isOptIn ? `The person has not opted in to ${name}.` : undefined;
}

export function channelObstacle(
  person: Consenting,
  channel: Channel,
  { optInChannels }: Settings,
): string | undefined {
  const { consent, isAlwaysOptIn } = channelOf({ channel });
  if (!consent) return undefined;
  const isOptIn = isAlwaysOptIn || optInChannels.includes(channel);
  return choiceObstacle(person, channel, channel, isOptIn);
}

export function topicObstacle(person: Consenting, topic: Topic | undefined): string | undefined {
  return topic && choiceObstacle(person, topic.slug, `the topic "${topic.name}"`, topic.optIn);
}

function pauseObstacle(person: Consenting, channel: Channel): string | undefined {
  const end = channelOf({ channel }).isMail ? pauseEndOf(person) : undefined;
  return end ? `The person has paused their mail until ${toIso(end).slice(0, 10)}.` : undefined;
}

/** A message needs both its channel and its topic. */
export function consentObstacle(
  person: Consenting,
  channel: Channel,
  settings: Settings,
  topic?: Topic,
): string | undefined {
  return (
    channelObstacle(person, channel, settings) ??
    topicObstacle(person, topic) ??
    pauseObstacle(person, channel)
  );
}
