// What a file holds, in a marketer's words.
import {
  type Activity,
  hasKnownTime,
  numberAt,
  textAt,
  valueAt,
} from '../domain/activity/activity.ts';
import { type CurrencySettings, ratesFor } from '../domain/common/currency.ts';
import { hardBounceIn } from '../domain/profile/consent.ts';
import { amountOfItems, fromUnits, toUnits } from '../domain/profile/money.ts';
import type { Summary } from './reports.ts';
import type { ScratchMap } from './workspace.ts';

type Count = Exclude<keyof Summary, 'money'>;

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

export class Tally {
  private readonly counts: Record<Count, number> = {
    people: 0,
    orders: 0,
    cancelledOrders: 0,
    refunds: 0,
    otherEvents: 0,
    optOuts: 0,
    undatedAgreements: 0,
    importedBefore: 0,
  };
  private readonly units = new Map<string | undefined, { ordered: number; refunded: number }>();

  constructor(private readonly seen: ScratchMap) {}

  addImportedBefore(count: number): void {
    this.counts.importedBefore += count;
  }

  add(activity: Activity): void {
    const person = this.personOf(activity);
    const consent = valueAt(activity.attributes, 'profile', 'consent', 'email');
    if (consent === false || hardBounceIn(activity)) this.countOnce('optOuts', person);
    if (consent === true && !hasKnownTime(activity)) this.countOnce('undatedAgreements', person);

    if (activity.type === 'purchase' || activity.type === 'refund') this.addSale(activity, person);
    else if (activity.type !== 'identify' && !hardBounceIn(activity)) this.counts.otherEvents++;
  }

  get summary(): Summary {
    const money = [...this.units].map(([currency, { ordered, refunded }]) => ({
      currency,
      ordered: fromUnits(ordered),
      refunded: fromUnits(refunded),
    }));
    return { ...this.counts, money };
  }

  /** Rows that share any identifier are one person. */
  private personOf({ identifiers }: Activity): string {
    const keys = Object.entries(identifiers).map((identifier) => identifier.join(' '));
    const known = keys.map((key) => this.seen.get(key));
    const person = known.find(Boolean) ?? String(++this.counts.people);
    for (const [index, key] of keys.entries()) if (!known[index]) this.seen.set(key, person);
    return person;
  }

  private countOnce(count: Count, key: string): void {
    if (this.seen.get(`${count} ${key}`) !== undefined) return;
    this.seen.set(`${count} ${key}`, '');
    this.counts[count]++;
  }

  private addSale(activity: Activity, person: string): void {
    const { attributes, type } = activity;
    const orderId = textAt(attributes, 'transaction', 'orderId');
    const count = valueAt(attributes, 'transaction', 'cancelled')
      ? 'cancelledOrders'
      : type === 'refund'
        ? 'refunds'
        : 'orders';
    if (orderId) this.countOnce(count, `${person} ${orderId}`);
    else this.counts[count]++;
    if (count === 'cancelledOrders') return;

    const total = numberAt(attributes, 'transaction', 'total');
    let amount = Math.abs(total === undefined ? (amountOfItems(activity) ?? 0) : toUnits(total));
    const isRunningTotal = type === 'purchase' || valueAt(attributes, 'transaction', 'cumulative');
    if (orderId && isRunningTotal) {
      // An order's total replaces what its other lines gave.
      const key = `total ${type} ${person} ${orderId}`;
      const earlier = this.seen.get(key);
      if (total === undefined && earlier !== undefined) return;
      if (total !== undefined) this.seen.set(key, String(amount));
      amount -= Number(earlier ?? 0);
    }

    const currency = textAt(attributes, 'transaction', 'currency');
    const sums = this.units.get(currency) ?? { ordered: 0, refunded: 0 };
    sums[type === 'refund' ? 'refunded' : 'ordered'] += amount;
    this.units.set(currency, sums);
  }
}

export function leftOutInWords(currency: string): string {
  return `Amounts in ${currency} are left out of all sums until the settings give a rate for it.`;
}

/** The file's currencies that have no rate. An account with no currency takes the file's first. */
export function unratedIn({ money }: Summary, settings: CurrencySettings): string[] {
  const named = money.flatMap(({ currency }) => currency ?? []);
  const rateOf = ratesFor({ ...settings, currency: settings.currency ?? named[0] ?? null }, named);
  return named.filter((currency) => rateOf(currency) === undefined);
}

/** One sentence for each thing that the file holds. */
export function inWords(summary: Summary): string[] {
  const { people, orders, cancelledOrders, refunds, otherEvents, optOuts } = summary;
  const { undatedAgreements, importedBefore, money } = summary;
  const worth = (kind: 'ordered' | 'refunded') => {
    const amounts = money
      .filter((each) => each[kind] > 0)
      .map((each) => {
        const amount = each[kind].toLocaleString('en', {
          minimumFractionDigits: 2,
          maximumFractionDigits: 2,
        });
        return each.currency ? `${amount} ${each.currency}` : amount;
      });
    return amounts.length > 0 ? ` worth ${amounts.join(' and ')}` : '';
  };

  return [
    `${counted(people, 'person', 'people')}, new or already known.`,
    orders > 0 && `${counted(orders, 'order')}${worth('ordered')}.`,
    refunds > 0 && `${counted(refunds, 'refund')}${worth('refunded')}.`,
    cancelledOrders > 0 && `${counted(cancelledOrders, 'cancelled order')}, not counted.`,
    otherEvents > 0 && `${counted(otherEvents, 'event')} of other kinds.`,
    optOuts > 0 ? `${counted(optOuts, 'opt-out')} from email.` : 'No opt-outs.',
    undatedAgreements > 0 &&
      `${counted(undatedAgreements, 'agreement')} to email with no date, which will lift no earlier opt-out.`,
    importedBefore > 0 && `${counted(importedBefore, 'event')} left out as imported before.`,
  ].filter((sentence) => sentence !== false);
}
