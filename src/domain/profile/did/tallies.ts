// Which `did` rules an account keeps state for: those of its active audiences and running journeys.
import { type Audience, isActive } from '../../audience/audience.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { memoized } from '../../catalog/memo.ts';
import { thoseThat } from '../../catalog/subsets.ts';
import { isRunning } from '../../journey/journey.ts';
import { personRulesIn } from '../../journey/ownership.ts';
import { MESSAGE_EVENTS } from '../../rules/did/senders.ts';
import type { Did, EventPick, Rule } from '../../rules/rule.ts';
import { didsIn } from '../../rules/walk.ts';
import { cellOf, Tally } from './tally.ts';

const didsOf = memoized(didsIn);

const withDids = thoseThat((each: Audience) => isActive(each) && didsOf(each.rule).length > 0);
const didsOfAudiences = (audiences: Catalog['audiences']) =>
  withDids(audiences).flatMap(({ rule }) => didsOf(rule));

const didsOfJourneys = memoized((journeys: Catalog['journeys']) =>
  [...journeys.values()].flatMap((each) =>
    each.published && isRunning(each) ? personRulesIn(each.published).flatMap(didsOf) : [],
  ),
);

/** The experiences whose deliveries, opens or clicks a pick is about. */
export function messagesPicked(catalog: Catalog, { event, of }: EventPick): readonly string[] {
  if (!of || !MESSAGE_EVENTS.includes(event)) return [];
  if (of.kind === 'experiences') return [of.id];
  if (of.kind === 'broadcasts') return catalog.broadcasts.get(of.id)?.experienceIds ?? [];
  return catalog.journeys.get(of.id)?.messages.map(({ experienceId }) => experienceId) ?? [];
}

const talliesByCell = memoized((_did: Did) => new Map<string, Tally>());

/** It is the same object for as long as the rule and its senders' messages are. */
function tallyOf(catalog: Catalog, did: Did): Tally {
  const messagesOf = (pick: EventPick) => messagesPicked(catalog, pick);
  const [known, cell] = [talliesByCell(did), cellOf(did, messagesOf)];
  const tally = known.get(cell) ?? new Tally(did, messagesOf);
  known.set(cell, tally);
  return tally;
}

export function talliesFor(catalog: Catalog, rules: readonly Rule[]): Tally[] {
  return rules.flatMap(didsOf).map((did) => tallyOf(catalog, did));
}

export function talliesIn(catalog: Catalog): Tally[] {
  const dids = [...didsOfAudiences(catalog.audiences), ...didsOfJourneys(catalog.journeys)];
  return talliesFor(catalog, dids);
}
