import { within } from '../../domain/common/refusal.ts';
import { fromUnits } from '../../domain/profile/money.ts';
import { Sums } from '../../domain/profile/sums.ts';
import { validQuestion } from '../../domain/report/questions.ts';
import { creditsWithin } from '../../domain/results/credit.ts';
import { type Earner, Earners } from '../../domain/results/earners.ts';
import type { Period } from '../../domain/results/period.ts';
import { hasRow } from '../../domain/rules/columns/bitset.ts';
import { inSlices } from '../../projections/slices.ts';
import type { Caller } from '../access/permissions.ts';
import type { ResultsDeps } from './results.ts';
import { revenueSource } from './revenue.ts';

export interface RevenueInput extends Period {
  readonly audience?: string | null;
}

/** As in results, the period selects deliveries, and their orders count whenever they were placed. */
export async function earnersOf(
  app: ResultsDeps,
  caller: Caller,
  input: RevenueInput,
  field = 'input',
): Promise<Earner[]> {
  const catalog = app.read(caller);
  const { membership, decisions } = app.models;
  const { range, audienceId } = within(field, () => validQuestion(input, app.contextFor(caller)));
  if (audienceId) await membership.catchUp([audienceId]);
  const members = audienceId && membership.bitsOf(audienceId);
  const earners = new Earners(catalog, revenueSource(app));

  for await (const records of decisions.records.earningIn(range)) {
    function* add() {
      for (const record of records) {
        if (!members || hasRow(members, record.person)) earners.add(record);
        yield;
      }
    }
    await inSlices(add());
  }
  return earners.ranked;
}

/** The net of the orders that were placed in a period and that a message earned. */
export async function earnedByMessages(app: ResultsDeps, { from, to }: Period): Promise<number> {
  const { settings } = app.catalog;
  const days = settings.revenueWindowDays;
  const earned = new Sums();

  // A click earns an order however old its message is.
  for await (const records of app.models.decisions.records.earningIn({ from: 0, to })) {
    for (const { placedAt, net } of records.flatMap((record) => creditsWithin(record, days))) {
      if (placedAt >= from && placedAt < to) earned.addAll(new Sums(net));
    }
  }
  return fromUnits(earned.total(settings));
}
