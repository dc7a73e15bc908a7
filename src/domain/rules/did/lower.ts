import { Refusal } from '../../common/refusal.ts';
import { type DidSyntax, FilterMistake, type PickSyntax } from '../filter/syntax.ts';
import type { Did } from '../rule.ts';
import type { RuleScope } from '../scope.ts';
import { didFromInput } from './input.ts';

const POSITION = /( at line \d+, column \d+)?\.$/;

function matchOf({ event, where }: PickSyntax) {
  return { event, filter: where === undefined ? null : `FILTER ${where}` };
}

/** It is checked as the builder's form is, and a mistake is put at the `DID`. */
export function lowerDid(syntax: DidSyntax, scope: RuleScope): Did {
  const { match, atLeast, atMost, withinDays, followedBy, notFollowedBy } = syntax;
  const input = {
    ...matchOf(match),
    of: match.of,
    atLeast: atLeast ?? (atMost === undefined ? 1 : 0),
    atMost,
    withinDays,
    followedBy: followedBy && matchOf(followedBy),
    followedByOf: followedBy?.of,
    notFollowedBy: notFollowedBy && matchOf(notFollowedBy),
    notFollowedByOf: notFollowedBy?.of,
  };

  try {
    return didFromInput(input, scope);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { facts, message } = error;
    if (facts.code === 'NOT_FOUND') throw new Refusal(message, { ...facts, field: 'filter' });
    if (facts.code !== 'BAD_USER_INPUT') throw error;
    throw new FilterMistake(syntax.at, `${message.replace(POSITION, '')}, in the DID`);
  }
}
