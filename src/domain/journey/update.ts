// What an update step may set. It is logged as an event of the person's, like an editor's edit.
import type { Activity } from '../activity/activity.ts';
import type { Context } from '../catalog/context.ts';
import { isJsonObject, type Json, type JsonObject, nestsDeeperThan } from '../common/json.ts';
import { badInput, limitExceeded, underField } from '../common/refusal.ts';
import { checkDetailTemplates, couponSlugsIn, namesInLiquid } from '../content/detail.ts';
import { checkEditedFields } from '../profile/edit.ts';
import type { UpdateStep } from './step.ts';

export const UPDATE_SOURCE = 'journeys';
const TRIGGER_VARIABLES = ['event', 'cart', 'cartItems', 'cartValue', 'cartUrl'];

/** Such an event sets off no journey, or two could keep each other going. */
export function isJourneyUpdate({ edit, source }: Activity): boolean {
  return edit !== undefined && source === UPDATE_SOURCE;
}

export function readsTrigger(value: Json): boolean {
  return TRIGGER_VARIABLES.some((name) => namesInLiquid({ value }, name));
}

/** An update is believed as an editor's is, so nothing of an unproven event may get into one. */
export function settableFields({ fields }: UpdateStep, { unproven }: { readonly unproven?: true }) {
  const all = Object.entries(fields);
  const kept = all.filter(([, value]) => !unproven || !readsTrigger(value));
  const passedOver = all.filter((field) => !kept.includes(field)).map(([name]) => name);
  return { fields: Object.fromEntries(kept), passedOver };
}

export function validUpdate(input: unknown, { catalog, limits }: Context): JsonObject {
  if (!isJsonObject(input) || Object.keys(input).length === 0) {
    throw badInput('update', 'An update is an object of fields, such as {"tier": "gold"}.');
  }
  if (nestsDeeperThan(input, limits.nesting) || JSON.stringify(input).length > limits.eventBytes) {
    throw limitExceeded('eventBytes', 'An update can be no larger than an event.', 'update');
  }

  // A time zone may be Liquid, so it is checked when the step is taken.
  const { timezone: _, ...fields } = input;
  underField('update', () => checkEditedFields(fields, catalog));
  if (isJsonObject(input.consent) && Object.values(input.consent).some((each) => each !== false)) {
    throw badInput('update', 'A journey can opt a person out, but cannot consent for them.');
  }

  checkDetailTemplates(input, 'update');
  if (couponSlugsIn(input).length > 0) {
    throw badInput('update', 'Only a message can use {% coupon %}, and an update is none.');
  }
  return JSON.parse(JSON.stringify(input));
}
