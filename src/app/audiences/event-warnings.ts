// A misspelt event or path matches nobody, and so "has not" would match everyone.
import { picksOf } from '../../domain/rules/did/senders.ts';
import { nameOf } from '../../domain/rules/place.ts';
import type { EventPick, Rule } from '../../domain/rules/rule.ts';
import { didsIn, fieldRulesIn, placesOf } from '../../domain/rules/walk.ts';
import type { Asker } from '../../projections/events/duck.ts';
import { isSeen } from '../../projections/events/sql/seen.ts';
import type { Reads } from '../services.ts';

async function warningsForPick(asker: Asker, { event, rule, timeZone }: EventPick) {
  const isSeenWith = (rule: Rule) => isSeen(asker, { event, rule, timeZone });
  if (!(await isSeenWith({ type: 'everyone' })))
    return [`Nobody has had the event "${event}" yet.`];

  const warnings: string[] = [];
  for (const field of new Set(fieldRulesIn(rule).flatMap(placesOf).map(nameOf))) {
    if (!(await isSeenWith({ type: 'condition', field, operator: 'EXISTS' }))) {
      warnings.push(`No "${event}" event has had a value for "${field}" yet.`);
    }
  }
  return warnings;
}

export async function eventWarningsFor(app: Reads<'events'>, rule: Rule): Promise<string[]> {
  // A message or a journey is picked from the catalog, and cannot be misspelt.
  const picks = didsIn(rule)
    .flatMap(picksOf)
    .filter(({ of }) => !of);
  if (picks.length === 0) return [];

  return app.models.events.read(async (asker) => {
    const warnings: string[] = [];
    for (const pick of picks) warnings.push(...(await warningsForPick(asker, pick)));
    return [...new Set(warnings)];
  });
}
