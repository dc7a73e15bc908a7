import { writeName, writeText } from '../filter/tokens.ts';
import type { Did, EventPick, Rule } from '../rule.ts';
import { SENDER_NOUNS } from './senders.ts';

export function printDid(
  { match, atLeast, atMost, withinDays, followedBy, notFollowedBy }: Did,
  printRule: (filter: Rule) => string,
  slugOf: (id: string) => string | undefined,
): string {
  const printPick = ({ event, of, rule }: EventPick) => [
    writeText(event),
    of && `OF ${SENDER_NOUNS[of.kind].toUpperCase()} ${writeName(slugOf(of.id) ?? of.id)}`,
    rule.type !== 'everyone' && `WHERE (${printRule(rule)})`,
  ];

  const clauses = [
    ['DID', ...printPick(match)],
    // AT MOST alone starts from none, so an upper end needs the lower one spelled out.
    atLeast !== (atMost === undefined ? 1 : 0) && `AT LEAST ${atLeast}`,
    atMost !== undefined && `AT MOST ${atMost}`,
    withinDays !== undefined && `WITHIN ${withinDays} DAYS`,
    followedBy && ['FOLLOWED BY', ...printPick(followedBy)],
    notFollowedBy && ['NOT FOLLOWED BY', ...printPick(notFollowedBy)],
  ];
  return clauses.flat().filter(Boolean).join(' ');
}
