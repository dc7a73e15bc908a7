// What an event says under `profile.consent`. A key is a channel, or else the slug of a topic, which
// need not exist yet.
import { isJsonObject, type Json } from '../common/json.ts';
import { valueAt } from './activity.ts';
import { booleanIn } from './attributes.ts';
import { CONSENT_CHANNELS, type ConsentChannel } from './schema.ts';

const KEY_LENGTH_MAX = 100;
const NO_ANSWERS: ReadonlyMap<string, boolean> = new Map();

export function isConsentChannel(key: string): key is ConsentChannel {
  return CONSENT_CHANNELS.some((channel) => channel === key);
}

/** `Product News` is the topic `product_news`. */
export function consentKeyOf(sent: string): string {
  const words = sent.toLowerCase().match(/[a-z0-9_-]+/g) ?? [];
  return words.join('_').slice(0, KEY_LENGTH_MAX);
}

/** Each yes and no, by key. Of two spellings of one key, a no wins. */
export function answersIn(event: Json | undefined): ReadonlyMap<string, boolean> {
  const stated = valueAt(event, 'profile', 'consent');
  if (!isJsonObject(stated)) return NO_ANSWERS;

  const answers = new Map<string, boolean>();
  for (const [sent, value] of Object.entries(stated)) {
    const key = isConsentChannel(sent) ? sent : consentKeyOf(sent);
    const answer = booleanIn(value);
    const isLooseYes = answer && key !== sent && isConsentChannel(key);
    if (key === '' || answer === undefined || isLooseYes) continue;
    answers.set(key, answer && answers.get(key) !== false);
  }
  return answers;
}

/** The channels and topics that got this answer. */
export function keysAnswered(event: Json | undefined, answer: boolean): string[] {
  return [...answersIn(event)].flatMap(([key, given]) => (given === answer ? key : []));
}
