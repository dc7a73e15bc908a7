import type { RevenueSource } from '../../domain/results/revenue.ts';
import type { App } from '../app.ts';

export function revenueSource({ catalog, models }: App): RevenueSource {
  return { settings: catalog.settings, revenueOf: (record) => models.decisions.revenueOf(record) };
}
