// A rule on what people did, as its form holds it.
import {
  BLANK_CONDITION,
  type EventFilter,
  filterGaps,
  filterText,
  filterValues,
} from '../../../events/event-filter.ts';
import { numberOrNull, type Typed } from '../../../forms/fields.ts';
import { type Did, isOfMessage, NO_SENDER, type Sender } from '../../rules/did.ts';

export const TIMES = {
  atLeast: 'at least',
  exactly: 'exactly',
  atMost: 'at most',
  between: 'between',
};

export interface Deed {
  readonly event: string;
  readonly filter: EventFilter;
  /** A kind and an id, such as `journey:abc`. It is `ANY_SENDER` for none, and empty until chosen. */
  readonly sender: string;
}

export interface Draft {
  readonly verb: 'has' | 'hasNot';
  readonly deed: Deed;
  readonly times: keyof typeof TIMES;
  readonly count: Typed;
  readonly upTo: Typed;
  readonly period: 'ever' | 'lately';
  readonly days: Typed;
  readonly followedBy: Deed | null;
  readonly notFollowedBy: Deed | null;
}

export const FOLLOWERS = ['followedBy', 'notFollowedBy'] as const;
export const ANY_SENDER = 'any';
export const BLANK_DEED: Deed = { event: '', filter: filterValues(), sender: ANY_SENDER };

export const BLANK_DRAFT: Draft = {
  verb: 'has',
  deed: BLANK_DEED,
  times: 'atLeast',
  count: 1,
  upTo: '',
  period: 'ever',
  days: 30,
  followedBy: null,
  notFollowedBy: null,
};

/** A draft that is yet to be told which message, journey or value at `path`. */
export function draftAbout(event: string, more: { sender?: string; path?: string } = {}): Draft {
  const { sender = ANY_SENDER, path } = more;
  const conditions = path ? [{ ...BLANK_CONDITION, path }] : [];
  return { ...BLANK_DRAFT, deed: { event, sender, filter: { conditions, text: null } } };
}

/** It is about a journey's runs, and not about events or messages. */
export const isOfRuns = ({ event, sender }: Deed) => sender !== ANY_SENDER && !isOfMessage(event);

function deedOf({ event, filter }: Pick<Did, 'event' | 'filter'>, of: Sender | null): Deed {
  const named = Object.entries(of ?? {}).find(([, id]) => id);
  return { event, filter: filterValues(filter), sender: named?.join(':') ?? ANY_SENDER };
}

function timesOf({ atLeast, atMost }: Did): Partial<Draft> {
  if (atMost === null) return { count: atLeast };
  if (atMost === 0) return { verb: 'hasNot' };
  if (atLeast === atMost) return { times: 'exactly', count: atMost };
  if (atLeast === 0) return { times: 'atMost', count: atMost };
  return { times: 'between', count: atLeast, upTo: atMost };
}

export function draftOf(did: Did): Draft {
  const { withinDays, followedBy, notFollowedBy } = did;
  return {
    ...BLANK_DRAFT,
    ...timesOf(did),
    ...(withinDays !== null && { period: 'lately', days: withinDays }),
    deed: deedOf(did, did.of),
    followedBy: followedBy && deedOf(followedBy, did.followedByOf),
    notFollowedBy: notFollowedBy && deedOf(notFollowedBy, did.notFollowedByOf),
  };
}

function matchOf({ event, filter, sender }: Deed) {
  return { event, filter: sender === ANY_SENDER ? filterText(filter) : null };
}

function senderOf(deed: Deed | null): Sender | null {
  const [kind = '', id] = deed?.sender.split(':') ?? [];
  return id ? { ...NO_SENDER, [kind]: id } : null;
}

function boundsOf({ verb, times, count, upTo }: Draft): Pick<Did, 'atLeast' | 'atMost'> {
  if (verb === 'hasNot') return { atLeast: 0, atMost: 0 };
  const most = { atLeast: '', exactly: count, atMost: count, between: upTo }[times];
  return { atLeast: times === 'atMost' ? 0 : Number(count), atMost: numberOrNull(most) };
}

export function didOf(draft: Draft): Did {
  const { deed, period, days, followedBy, notFollowedBy } = draft;
  return {
    ...matchOf(deed),
    of: senderOf(deed),
    ...boundsOf(draft),
    withinDays: period === 'lately' ? Number(days) : null,
    followedBy: followedBy && matchOf(followedBy),
    followedByOf: senderOf(followedBy),
    notFollowedBy: notFollowedBy && matchOf(notFollowedBy),
    notFollowedByOf: senderOf(notFollowedBy),
  };
}

/** By the path of each field, what it lacks. */
export function gapsIn(draft: Draft): Record<string, string> {
  const gaps: Record<string, string> = {};
  for (const at of ['deed', ...FOLLOWERS] as const) {
    const deed = draft[at];
    if (!deed) continue;
    if (!deed.event) gaps[`${at}.event`] = 'Choose an event.';
    if (!deed.sender) gaps[`${at}.sender`] = `Choose a ${isOfRuns(deed) ? 'journey' : 'message'}.`;
    if (deed.sender !== ANY_SENDER) continue;
    Object.assign(gaps, Object.fromEntries(filterGaps(deed.filter, `${at}.filter`)));
  }

  const { verb, times, count, upTo, period, days } = draft;
  if (verb === 'has' && count === '') gaps.count = 'Give a number.';
  if (verb === 'has' && times === 'between' && !(upTo !== '' && Number(upTo) >= Number(count))) {
    gaps.upTo = `Give a number from ${count || 0} up.`;
  }
  if (period === 'lately' && !(Number(days) > 0)) gaps.days = 'Give a number above 0.';
  return gaps;
}
