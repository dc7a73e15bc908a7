import { integerBetween, numberBetween } from '../../catalog/input.ts';
import { badInput, within } from '../../common/refusal.ts';
import type { Did, EventPick, Sender } from '../rule.ts';
import type { RuleScope } from '../scope.ts';
import { fieldsIn } from '../walk.ts';
import { MESSAGE_EVENTS, OPEN_RUN, RUN, SENDER_KINDS, SENDER_NOUNS } from './senders.ts';

const TIMES_MAX = 1_000_000;
const WINDOW_DAYS = { min: 0.001, max: 36_600 };

interface MatchInput {
  readonly event: string;
  readonly filter?: string | null;
}

/** Exactly one, by its id or slug. */
export type SenderInput = {
  readonly [Noun in (typeof SENDER_NOUNS)[Sender['kind']]]?: string | null;
};

export interface DidInput extends MatchInput {
  readonly of?: SenderInput | null;
  readonly atLeast?: number | null;
  readonly atMost?: number | null;
  readonly withinDays?: number | null;
  readonly followedBy?: MatchInput | null;
  readonly followedByOf?: SenderInput | null;
  readonly notFollowedBy?: MatchInput | null;
  readonly notFollowedByOf?: SenderInput | null;
}

type Events = NonNullable<RuleScope['events']>;

function senderFromInput(input: SenderInput, field: string, events: Events): Sender {
  const [sender, ...others] = SENDER_KINDS.flatMap((kind) => {
    const noun = SENDER_NOUNS[kind];
    const ref = input[noun];
    return ref ? { kind, id: events.senderId(kind, ref, `${field}.${noun}`) } : [];
  });
  if (sender && others.length === 0) return sender;
  throw badInput(field, 'Name one experience, broadcast or journey.');
}

function checkedMatch(input: MatchInput, of: Sender | undefined, events: Events): EventPick {
  const match = events.matchOf(input);
  if (fieldsIn(match.rule).includes('transaction.cancelled')) {
    throw badInput('filter', 'A cancelled order is no event here, so a rule cannot ask about it.');
  }
  if (!of) return match;

  const choices = of.kind === 'journeys' ? [...MESSAGE_EVENTS, RUN, OPEN_RUN] : MESSAGE_EVENTS;
  const noun = SENDER_NOUNS[of.kind];
  if (!choices.includes(match.event)) {
    throw badInput('event', `The events of one ${noun} are ${choices.join(', ')}.`);
  }
  if (match.filter !== null) throw badInput('filter', `The events of one ${noun} take no filter.`);
  return { ...match, of };
}

function followerFromInput(input: DidInput, field: 'followedBy' | 'notFollowedBy', events: Events) {
  const [match, of] = [input[field], input[`${field}Of`]];
  if (!match && of) throw badInput(field, `"${field}Of" needs "${field}".`);
  if (!match) return undefined;

  const sender = of ? senderFromInput(of, `${field}Of`, events) : undefined;
  return within(field, () => checkedMatch(match, sender, events));
}

export function didFromInput(input: DidInput, { events }: RuleScope): Did {
  if (!events) throw badInput('event', 'This filter picks events, so it cannot ask about others.');

  const atLeast = integerBetween('atLeast', input.atLeast ?? 1, 0, TIMES_MAX);
  const atMost = input.atMost == null ? null : integerBetween('atMost', input.atMost, 0, TIMES_MAX);
  if (atMost !== null && atMost < atLeast) {
    throw badInput(
      'atMost',
      `Nobody does something at least ${atLeast} and at most ${atMost} times. For "never", both are 0.`,
    );
  }

  const { of, withinDays } = input;
  const match = checkedMatch(input, of ? senderFromInput(of, 'of', events) : undefined, events);
  const followedBy = followerFromInput(input, 'followedBy', events);
  const notFollowedBy = followerFromInput(input, 'notFollowedBy', events);
  return {
    type: 'did',
    match,
    atLeast,
    ...(atMost !== null && { atMost }),
    ...(withinDays != null && {
      withinDays: numberBetween('withinDays', withinDays, WINDOW_DAYS.min, WINDOW_DAYS.max),
    }),
    ...(followedBy && { followedBy }),
    ...(notFollowedBy && { notFollowedBy }),
  };
}

/** The rule in the form that `didFromInput` takes back. */
export function didAsInput({ match, followedBy, notFollowedBy, ...did }: Did): DidInput {
  const matchOf = ({ event, filter }: EventPick) => ({ event, filter });
  const senderOf = (pick?: EventPick) => pick?.of && { [SENDER_NOUNS[pick.of.kind]]: pick.of.id };
  return {
    ...matchOf(match),
    of: senderOf(match),
    atLeast: did.atLeast,
    atMost: did.atMost,
    withinDays: did.withinDays,
    followedBy: followedBy && matchOf(followedBy),
    followedByOf: senderOf(followedBy),
    notFollowedBy: notFollowedBy && matchOf(notFollowedBy),
    notFollowedByOf: senderOf(notFollowedBy),
  };
}
