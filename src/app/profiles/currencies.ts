import { SPENT_LEFT_OUT } from '../../domain/profile/fields.ts';
import { fromUnits, toUnits } from '../../domain/profile/money.ts';
import { Sums } from '../../domain/profile/sums.ts';
import { adoptCurrency } from '../../domain/settings/commands.ts';
import { inSlices } from '../../projections/slices.ts';
import { type Caller, SYSTEM } from '../access/permissions.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'change'> & Reads<'membership' | 'profiles'>;

const ROWS_AT_ONCE = 1_000;

export interface CurrencyLeftOut {
  readonly currency: string;
  readonly people: number;
  readonly amount: number;
}

/** Logs the account's currency if it has none. `named` is of an event that is about to be stored. */
export async function settleCurrency(app: Deps, named?: string): Promise<void> {
  const currency = app.models.profiles.fields.firstCurrency ?? named;
  if (currency && app.catalog.settings.currency === null) {
    await app.change(SYSTEM, adoptCurrency(currency));
  }
}

export function currenciesLeftOut(app: Deps, caller: Caller): Promise<CurrencyLeftOut[]> {
  app.authorize(caller, 'read');

  return app.models.membership.columns.use([{ field: SPENT_LEFT_OUT }], async (columnOf) => {
    const column = columnOf(SPENT_LEFT_OUT);
    const [people, amounts] = [new Sums(), new Sums()];

    function* tally() {
      for (let row = 0; row < app.models.profiles.people.rowCount; row++) {
        if (row % ROWS_AT_ONCE === 0) yield;
        const leftOut = column?.get(row);
        for (const [currency, amount] of leftOut instanceof Map ? leftOut : []) {
          people.add(currency, 1);
          amounts.add(currency, toUnits(amount));
        }
      }
    }
    await inSlices(tally());

    return [...people]
      .map(([currency, count]) => ({
        currency,
        people: count,
        amount: fromUnits(amounts.get(currency) ?? 0),
      }))
      .sort((a, b) => b.people - a.people || a.currency.localeCompare(b.currency));
  });
}
