import type { Activity } from '../activity/activity.ts';
import { isVouchedFor } from '../activity/trust.ts';
import { recordPushSubscription } from '../channel/push-subscriptions.ts';
import { recordNumbers } from '../channel/sms/numbers.ts';
import { recordReason } from '../suppression/reasons.ts';
import { cartIdOf, recordCart } from './cart-steps.ts';
import { type Cell, type Cells, latest, max, type Recorder, type Stamp, stampOf } from './cells.ts';
import type { KeptField } from './computed/computation.ts';
import { recordConsent } from './consent.ts';
import { isReservedName } from './fields.ts';
import { recordHabits } from './habits.ts';
import { ORDER_TRAITS, type OrderTrait, ownerOf } from './order-traits.ts';
import { restatesOrder, undoesOrder, withTrueType } from './orders.ts';
import { fillerRank } from './profile.ts';
import { recordPurchases } from './purchases.ts';
import { believedPart, isBrowsingTrait, type Standing } from './standing.ts';
import { type Trait, traitCell, traitsOf } from './traits.ts';
import { CONTACT_TRAITS, describedCell } from './unproven-traits.ts';

/** Marks a profile whose fields may hold text or links that anyone could have sent. */
export const UNVOUCHED = 'unvouched';

/** An event, as far as it is believed of one person. */
export interface Statement {
  readonly activity: Activity;
  readonly position: string;
  readonly standing: Standing;
  readonly traits: ReadonlyMap<string, Trait>;
  /** Beside the activity, so that carts stay apart where its texts are taken out. */
  readonly cartId?: string;
}

export function traitsSetBy(activity: Activity): Map<string, Trait> {
  return traitsOf(activity, isReservedName);
}

export function statementOf(
  sent: Activity,
  position: string,
  standing: Standing,
  facts: Cells,
): Statement {
  const activity = believedPart(withTrueType(sent), standing);
  const traits = traitsSetBy(activity);
  const isRestated = restatesOrder(activity, facts);
  const statement = { activity, position, standing, traits, cartId: cartIdOf(activity) };
  if (standing === 'VOUCHED' && !isRestated) return statement;

  for (const name of traits.keys()) {
    const isPassedOver =
      (standing === 'BYSTANDER' && !isBrowsingTrait(name)) ||
      (standing === 'OUTRANKED' && CONTACT_TRAITS.includes(name)) ||
      (isRestated && ORDER_TRAITS.includes(name));
    if (isPassedOver) traits.delete(name);
  }
  return statement;
}

/** Whether it may add to the person's orders, and to the fields that are computed from events. */
export function isCounted({
  activity,
  standing,
}: Pick<Statement, 'activity' | 'standing'>): boolean {
  return standing !== 'BYSTANDER' || !activity.untrusted || !undoesOrder(activity);
}

/** Everything that one statement says about a person. It reads neither the clock nor the profile. */
export function recordStatement(
  statement: Statement,
  record: Recorder,
  takeHabits = recordHabits,
): void {
  const { activity, position, traits } = statement;
  const stamp = stampOf(activity, position);

  for (const [name, trait] of traits) {
    const cell = ORDER_TRAITS.includes(name)
      ? cellOfTrait(
          name,
          [ownerOf(activity, position), trait],
          { ...stamp, order: position },
          statement,
        )
      : cellOfTrait(name, trait, stamp, statement);
    if (cell) record(traitCell(name), cell);
  }

  if (!isVouchedFor(activity) && !activity.fromProvider) record(UNVOUCHED, max(1, stamp.at));
  takeHabits(activity, record);
  if (isCounted(statement)) recordPurchases(activity, stamp.at, position, record);
  recordCart(activity, statement.cartId, stamp, record);
  recordConsent(activity, record);
  recordReason(activity, record);
  recordPushSubscription(activity, record);
  const isTrusted = statement.standing === 'VOUCHED' && isVouchedFor(activity);
  recordNumbers(activity, isTrusted ? traits : undefined, record);
}

export function recordComputed(statement: Statement, computation: KeptField, record: Recorder) {
  if (isCounted(statement)) computation.record(statement.activity, statement.position, record);
}

function cellOfTrait(
  name: string,
  trait: Trait | OrderTrait,
  stamp: Stamp,
  { activity, standing }: Statement,
): Cell | undefined {
  if (standing !== 'VOUCHED' && !isBrowsingTrait(name)) {
    return describedCell(trait, stamp, standing === 'OUTRANKED');
  }

  const mayOnlyFill = !isVouchedFor(activity) && CONTACT_TRAITS.includes(name);
  if (!mayOnlyFill) return latest(trait, stamp);
  return trait === null ? undefined : latest(trait, { at: fillerRank(stamp.at), order: '' });
}
