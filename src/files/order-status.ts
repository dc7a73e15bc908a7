// What the status columns of shops and payment providers say of an order.
import { quote } from '../domain/activity/attributes.ts';
import { eventTypeOf } from '../domain/activity/schema.ts';
import { isOrderStatusName } from './column-names.ts';
import type { Link, Standing } from './link.ts';
import type { ImportOptions } from './options.ts';
import { nameKey, type Values } from './paths.ts';
import { Answer, listOf } from './questions.ts';
import type { Question } from './reports.ts';
import type { Column } from './survey.ts';
import { readLooseBoolean } from './values/boolean.ts';
import { isDate } from './values/date.ts';
import { isErrorValue, meansNoValue } from './values/text.ts';

/** Gives nothing for a value that we do not know. */
type Judge = (text: string) => Standing | undefined;

export const ORDER_STATUS = '(order status)';
/** Holds why the order is refused, or false if its status is known to be good. */
export const UNPAID = '(unpaid)';
export const REFUNDED_WHOLE = '(refunded whole)';
export const CREDIT = '(credit)';

const REFUND_FLAG = /^(is)?(fully)?(refund(ed)?|returned|chargedback)(at|on|date)?(utc)?$/;
const PAID_FLAG = /^(is)?paid$/;
const KIND = /^(transaction|order|document|invoice|record|event|receipt)?(type|kind)$/;
const CREDIT_KIND = /^((payment|partial)?refund|return|credit(note|memo)|chargeback|gutschrift)$/;
const SALE_KIND = /^(sales?|order|purchase|charge|invoice|receipt|rechnung|[a-z]*payment)$/;

const STANDINGS: readonly (readonly [Standing, RegExp])[] = [
  ['cancelled', /^(cancell?ed|void(ed)?|trash|storniert|annulee?|cancelad[oa]|geannuleerd)$/],
  ['refunded', /^((fully)?refunded|returned|reversed|chargeback|erstattet|remboursee?)$/],
  [
    'unpaid',
    /^((payment)?(failed|error)|declined|denied|blocked|expired|unpaid|notpaid|pending(payment)?|paymentpending|awaiting[a-z]*payment|onhold|incomplete|abandoned|(checkout)?draft|uncaptured|uncollectible|overdue|requires[a-z]+|fehlgeschlagen|unbezahlt)$/,
  ],
  [
    'paid',
    /^(paid|completed?|succeeded|success(ful)?|processing|processed|authori[sz]ed|captured|settled|approved|(remote)?paymentaccepted|confirmed|closed|invoiced|(partial(ly)?)?(shipped|fulfilled)|unfulfilled|dispatched|delivered|awaiting(fulfill?ment|shipment|pickup)|partial(ly)?(paid|refund(ed)?)|paidout|ok|done|bezahlt|abgeschlossen|versendet|payee?|pagad[oa]|betaald)$/,
  ],
];

/** Nothing for a status that we do not know. */
function standingOf(status: string): Standing | undefined {
  if (isErrorValue(status) || meansNoValue(status)) return 'paid';
  const key = nameKey(status.replace(/^wc-/, ''));
  return STANDINGS.find(([, pattern]) => pattern.test(key))?.[0];
}

function kindOf(text: string): Standing | undefined {
  if (CREDIT_KIND.test(nameKey(text))) return 'credit';
  return SALE_KIND.test(nameKey(text)) || meansNoValue(text) ? 'silent' : undefined;
}

/** Square's `Event Type` holds `Payment` and `Refund`, which are kinds of order and no events. */
export function holdsKindsOfSale(column: Column): boolean {
  return (
    nameKey(column.name) === 'eventtype' &&
    column.holds((text) => nameKey(text) === 'payment') &&
    !column.holds((text) => eventTypeOf(text) !== undefined && kindOf(text) !== 'credit')
  );
}

function flagged(yes: Standing, no: Standing): Judge {
  return (text) => {
    const said = isDate(text) || readLooseBoolean(text);
    return said === undefined ? 'silent' : said ? yes : no;
  };
}

/** How to read a column that says whether orders count: as a status, a yes or no, or a kind of row. */
function judgeOf(column: Column): Judge | undefined {
  const key = nameKey(column.name);
  if (isOrderStatusName(column.name)) return standingOf;
  if (REFUND_FLAG.test(key) && column.isFlag) return flagged('refunded', 'silent');
  if (PAID_FLAG.test(key) && column.isFlag) return flagged('silent', 'unpaid');
  return KIND.test(key) && column.holds((text) => kindOf(text) === 'credit') ? kindOf : undefined;
}

/** Gives each status column of a file of orders a reading, beside the field that it fills. */
export function withOrderStatuses(links: readonly Link[], options: ImportOptions): Link[] {
  return links.flatMap((link): Link[] => {
    const { column, path, origin } = link;
    const answer = Answer.about(column, options.unpaid);
    const isField = path.startsWith('profile.') && !link.consent;
    const judge = judgeOf(column);
    if (path !== ORDER_STATUS && !answer && !(isField && judge)) return [link];

    const orderStatus = (status: string): Standing => {
      const standing = (judge ?? standingOf)(status);
      const isListed = answer?.lists(status) || (!standing && answer?.takesEveryDoubt);
      return isListed ? 'unpaid' : (standing ?? 'paid');
    };
    const reading: Link = { column, path: ORDER_STATUS, type: 'orderStatus', origin, orderStatus };
    return path === ORDER_STATUS ? [reading] : [link, reading];
  });
}

export function* statusQuestions(
  links: readonly Link[],
  options: ImportOptions,
): Iterable<Question> {
  for (const { column } of links.filter(({ orderStatus }) => orderStatus)) {
    const judge = judgeOf(column) ?? standingOf;
    const values = [...column.distinct].filter((status) => !judge(status));
    if (values.length === 0) continue;

    const { name } = column;
    const answer = Answer.about(column, options.unpaid);
    answer?.checkSpelling(column, values, 'unpaid');
    yield {
      option: 'unpaid',
      column: name,
      values,
      text: `Which values of "${name}" mean that an order was not paid: ${listOf(values)}?`,
      advice: `List them as in --unpaid "${name}=VALUE,VALUE", or pass --unpaid "${name}=" for none.`,
      answered: answer !== undefined,
    };
  }
}

export function noteOrderStatus(status: string, { column, orderStatus }: Link, row: Values): void {
  if (status === '') return;

  const standing = orderStatus?.(status);
  if (standing === 'silent') return;
  if (standing === 'credit') row.set(CREDIT, true);
  if (standing === 'cancelled') row.set('transaction.cancelled', true);
  if (standing === 'refunded') row.set(REFUNDED_WHOLE, true);
  if (standing === 'unpaid') row.set(UNPAID, `The order is ${quote(status)} in "${column.name}".`);
  else if (!row.has(UNPAID)) row.set(UNPAID, false);
}
