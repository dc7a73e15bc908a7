import type { RevenueSource } from '../../domain/results/revenue.ts';
import type { App } from '../app.ts';

export function revenueSource({ catalog, models }: Pick<App, 'catalog' | 'models'>): RevenueSource {
  const { people } = models.profiles;
  return {
    settings: catalog.settings,
    factsOf: (person) => people.peek(person)?.facts,
    decisionsOf: (person) => models.decisions.records.of(people.peek(person) ?? { spans: [] }),
  };
}
