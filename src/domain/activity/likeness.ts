// A row's id is a hash of all it says, so an edit or another mapping makes it look new. These
// rules find the event that an earlier import stored for it.
import { canonicalJson, isJsonObject, type Json } from '../common/json.ts';
import { amountOfItems, toUnits } from '../profile/money.ts';
import {
  type Activity,
  hasKnownTime,
  itemsOf,
  nameOf,
  numberAt,
  skuOf,
  textAt,
  valueAt,
} from './activity.ts';

/**
 * `REPEATS` is the same line of the same order. `RESTATES` is that line with a change, and may be
 * stored, since an order counts once. `RESEMBLES` may be the same event or another.
 */
export type Likeness = 'REPEATS' | 'RESTATES' | 'RESEMBLES';

const orderIdOf = ({ attributes }: Activity) => textAt(attributes, 'transaction', 'orderId');
const skusOf = (activity: Activity) => itemsOf(activity).map(skuOf).join();

function totalOf({ attributes }: Activity): number | undefined {
  const total = numberAt(attributes, 'transaction', 'total');
  return total === undefined ? undefined : toUnits(total);
}

const signedAmountOf = (activity: Activity) => totalOf(activity) ?? amountOfItems(activity);
const amountOf = (activity: Activity) => Math.abs(signedAmountOf(activity) ?? 0);

function kindOf(activity: Activity): string {
  const isCredit = activity.type === 'purchase' && (signedAmountOf(activity) ?? 0) < 0;
  return isCredit ? 'refund' : nameOf(activity);
}

/** `history` is all that imports have stored of the person, `earlier` among it. */
export function likenessOf(
  row: Activity,
  earlier: Activity,
  history: readonly Activity[],
): Likeness | undefined {
  if (kindOf(row) !== kindOf(earlier)) return undefined;
  if (skusOf(row) && skusOf(earlier) && skusOf(row) !== skusOf(earlier)) return undefined;

  const isSameAmount = amountOf(row) === amountOf(earlier);
  const areDated = hasKnownTime(row) && hasKnownTime(earlier);
  const isSameMoment = areDated ? row.time === earlier.time : isSameAmount;
  const [order, earlierOrder] = [orderIdOf(row), orderIdOf(earlier)];
  if (!order || !earlierOrder) return isSameMoment ? 'RESEMBLES' : undefined;
  if (order !== earlierOrder) return undefined;

  const isCumulative = valueAt(row.attributes, 'transaction', 'cumulative') === true;
  if (isCumulative) return isSameAmount ? 'REPEATS' : 'RESTATES';
  if (kindOf(row) !== 'purchase') {
    if (!isSameMoment) return undefined;
    return isSameAmount ? 'REPEATS' : 'RESEMBLES';
  }

  const total = totalOf(row);
  const keepsTotal =
    total === undefined || total === (totalOf(earlier) ?? sumOfLines(order, history));
  if (keepsTotal && isSameMoment && addsNothing(row, earlier)) return 'REPEATS';
  // With no total to replace, the amounts of an order's lines add up.
  const isTotalled = [row, ...history].some(
    (each) => orderIdOf(each) === order && totalOf(each) !== undefined,
  );
  return isTotalled || amountOf(row) === 0 ? 'RESTATES' : 'RESEMBLES';
}

function sumOfLines(order: string, history: readonly Activity[]): number {
  return history
    .filter((line) => line.type === 'purchase' && orderIdOf(line) === order)
    .reduce((sum, line) => sum + (amountOfItems(line) ?? 0), 0);
}

/** Apart from its total, and from what it says of the person. */
function addsNothing(row: Activity, earlier: Activity): boolean {
  const { profile: _profile, transaction, ...others } = row.attributes;
  const { total: _total, ...order } = isJsonObject(transaction) ? transaction : {};
  return isPartOf({ ...others, transaction: order }, earlier.attributes);
}

export function isPartOf(part: Json | undefined, whole: Json | undefined): boolean {
  if (part === undefined) return true;
  if (!isJsonObject(part))
    return whole !== undefined && canonicalJson(part) === canonicalJson(whole);
  return Object.entries(part).every(([key, value]) => isPartOf(value, valueAt(whole, key)));
}
