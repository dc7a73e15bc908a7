import type { RevenueSource } from '../../domain/results/revenue.ts';
import type { Basics, Reads } from '../services.ts';

export function revenueSource({
  catalog,
  models,
}: Basics & Reads<'decisions' | 'profiles'>): RevenueSource {
  const { people } = models.profiles;
  return {
    settings: catalog.settings,
    factsOf: (person) => people.peek(person)?.facts,
    decisionsOf: (person) => models.decisions.records.of(people.peek(person) ?? { spans: [] }),
  };
}
