import { memoized } from '../../domain/catalog/memo.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Delivery, Why } from '../../domain/decision/events.ts';
import { fieldsFrom, findingsAt } from '../../domain/decision/findings.ts';
import { groundsOf } from '../../domain/decision/grounds.ts';
import type { Place, Subject } from '../../domain/rules/rule.ts';
import { placesReadBy } from '../../domain/rules/walk.ts';
import { targetOf } from '../../domain/trigger/target.ts';
import type { Person, Plan, PlannedAudience } from '../../projections/membership/plan.ts';

const placesIn = memoized((audience: PlannedAudience): Place[] => {
  const places = [...placesReadBy(audience.rule), ...audience.included.flatMap(placesIn)];
  const byName = places.map((place) => [JSON.stringify([place.field, place.key]), place] as const);
  return [...new Map(byName).values()];
});

function inWords(experienceId: string, plan: Plan, person: Subject, now: Instant): string[] {
  const { catalog, ruleEnv: env } = plan;
  return groundsOf(targetOf(experienceId), { catalog, env, person, now });
}

/** The rules and values that put the person in an experience's target, or keep them out. */
export function targetGrounds(person: Person, experienceId: string): string[] {
  return inWords(experienceId, person.plan, person, person.now);
}

/** The same for the log. Few are ever read, so the words are left for then. */
export function briefGrounds(person: Person, experienceId: string): Pick<Why, 'grounds' | 'found'> {
  const target = person.plan.byId.get(targetOf(experienceId));
  const found = target && findingsAt(placesIn(target), person);
  return found ? { grounds: [], found } : { grounds: targetGrounds(person, experienceId) };
}

/** Puts into words what `briefGrounds` left out, by the plan and the time of the decision. */
export function withGrounds(delivery: Delivery, plan: Plan, at: Instant): Delivery {
  const { why, experienceId } = delivery;
  if (!why?.found) return delivery;

  const person: Subject = {
    field: fieldsFrom(why.found),
    isMember: (id) => plan.byId.get(id)?.compiled.matches(person, at) ?? false,
  };
  return { ...delivery, why: { ...why, grounds: inWords(experienceId, plan, person, at) } };
}
