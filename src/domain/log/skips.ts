// An operator's way past an event that a read model cannot fold. The event stays in the log.

import { hash } from 'node:crypto';
import { type Activity, valueAt } from '../activity/activity.ts';
import { keysAnswered } from '../activity/answers.ts';
import { PAUSED_UNTIL } from '../activity/schema.ts';
import type { JsonObject } from '../common/json.ts';
import { hardBounceIn } from '../profile/consent.ts';
import { LEFT_OUT, type Skip } from './skip-events.ts';

interface Logged {
  readonly stream: string;
  readonly type: string;
  readonly data: object;
  readonly metadata: { readonly subject: string; readonly correlationId: string };
}

const PROFILES = 'profiles';

/** By type, and then by the model that would not see it. */
const LOSSES: Partial<Record<string, Partial<Record<string, string>>>> = {
  ProfileErased: {
    profiles: "The person's opt-outs would be forgotten, and a late event could bring them back.",
    erasures: "The person's events would stay in the log.",
    erasedOptOuts: "The person's opt-outs would leave the list of suppressions.",
    exports: 'The person would stay with the providers that they were exported to.',
  },
  RemovalOwed: { exports: 'An erased person would stay with a provider.' },
  NumberStopped: { profiles: 'A number that has said STOP could get texts again.' },
};

export function nameOfEvent({ stream, type, data, metadata }: Logged) {
  const { subject, correlationId } = metadata;
  // A backup drops a part of an erasure's data, whose subject is its own anyway.
  const content = JSON.stringify([correlationId, subject, type === 'ProfileErased' || data]);
  return { stream, type, correlationId, digest: hash('sha256', content, 'base64url').slice(0, 22) };
}

export function isSkipOf(skip: Skip, event: Logged): boolean {
  const isAlike = skip.stream === event.stream && skip.type === event.type;
  if (!isAlike || skip.correlationId !== event.metadata.correlationId) return false;
  return skip.digest === nameOfEvent(event).digest;
}

/** What a person would lose by it, if anything. Such a skip has to be forced. */
export function lossBySkipping({ type }: Logged, model: string): string | undefined {
  return LOSSES[type]?.[model];
}

/** The opt-outs, the pause or the hard bounce that the profiles still take from a skipped event. */
export function refusalsIn({ type, data }: Logged, model: string): Activity | undefined {
  if (type !== 'ActivityRecorded' || model !== PROFILES) return undefined;

  const activity = data as Activity;
  const pause = valueAt(activity.attributes, 'profile', 'consent', PAUSED_UNTIL);
  const consent: JsonObject = {
    ...Object.fromEntries(keysAnswered(activity.attributes, false).map((key) => [key, false])),
    ...(typeof pause === 'string' && { [PAUSED_UNTIL]: pause }),
  };
  const hasBounced = activity.type === 'bounce' && hardBounceIn(activity) !== undefined;
  if (!hasBounced && Object.keys(consent).length === 0) return undefined;

  const { edit: _edit, place: _place, signUp: _signUp, ...origin } = activity;
  const attributes = { passive: true, profile: { consent } };
  return { ...origin, type: hasBounced ? 'bounce' : 'identify', attributes };
}

/** It keeps the event's place, since writers go by the revision of a stream's last event. */
export function standInFor<Event extends Logged>(
  event: Event,
  skip: Pick<Skip, 'model' | 'isForced'>,
): Event {
  const refusals = skip.isForced ? undefined : refusalsIn(event, skip.model);
  if (refusals) return { ...event, data: refusals };
  return { ...event, type: LEFT_OUT, data: { type: event.type } };
}
