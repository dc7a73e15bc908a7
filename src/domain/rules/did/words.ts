import type { Did, EventPick, Subject } from '../rule.ts';
import { ceilingOf, countFieldOf } from './count-field.ts';
import { OPEN_RUN, RUN, SENDER_NOUNS } from './senders.ts';

type NameOf = (senderId: string) => string;

const RECORD_WORDS: Readonly<Record<string, string>> = {
  delivered: 'a delivery',
  open: 'an open',
  click: 'a click',
  [RUN]: 'a run',
  [OPEN_RUN]: 'an open run',
};

function pickWords({ event, filter, of }: EventPick, nameOf: NameOf): string {
  if (of) {
    return `${RECORD_WORDS[event]} of the ${SENDER_NOUNS[of.kind]} ${JSON.stringify(nameOf(of.id))}`;
  }
  const where = filter === null ? '' : ` where ${filter.replace(/^FILTER\s+/i, '')}`;
  return `the event ${JSON.stringify(event)}${where}`;
}

function timesWords({ atLeast, atMost }: Did): string {
  const times = (count: number) => (count === 1 ? 'once' : `${count} times`);
  if (atMost === undefined) return `at least ${times(atLeast)}`;
  if (atLeast === atMost) return `exactly ${times(atMost)}`;
  return atLeast === 0 ? `at most ${times(atMost)}` : `${atLeast} to ${atMost} times`;
}

/** What was asked, followed by what was found. */
export function wordsForDid(did: Did, subject: Subject, nameOf: NameOf): string[] {
  const { match, withinDays, followedBy, notFollowedBy } = did;
  const demand = [
    `has ${pickWords(match, nameOf)} ${timesWords(did)}`,
    withinDays !== undefined && `in the last ${withinDays === 1 ? 'day' : `${withinDays} days`}`,
    followedBy && `followed by ${pickWords(followedBy, nameOf)}`,
    notFollowedBy && `not followed by ${pickWords(notFollowedBy, nameOf)}`,
  ];

  const count = subject.field(countFieldOf(did));
  const found = `found ${count || 'none'}${count && count === ceilingOf(did) ? ' or more' : ''}`;
  return [demand.filter(Boolean).join(' '), found];
}
