import { isActive } from '../../audience/audience.ts';
import { audienceCreated } from '../../audience/commands.ts';
import { ruleScopeOf } from '../../audience/reference.ts';
import { after, type Command, type Context } from '../../catalog/context.ts';
import type { ConfigEvent } from '../../catalog/events.ts';
import { allLive } from '../../catalog/lookup.ts';
import { sameJson } from '../../common/json.ts';
import { badInput, within } from '../../common/refusal.ts';
import { ruleFromInput } from '../../rules/input.ts';
import { createJourney } from '../commands.ts';
import { ABANDONED_CART } from './abandoned-cart.ts';
import { BACK_IN_STOCK } from './back-in-stock.ts';
import { BIRTHDAY } from './birthday.ts';
import { ORDER_FOLLOW_UP } from './order.ts';
import { PRICE_DROP } from './price-drop.ts';
import { type Answers, shopFrom } from './shop.ts';
import type { NeededAudience, Starter } from './starter.ts';
import { SUBSCRIPTION_ENDING } from './subscription-ending.ts';
import { WELCOME } from './welcome.ts';
import { WIN_BACK } from './win-back.ts';

export const STARTERS: readonly Starter[] = [
  WELCOME,
  ABANDONED_CART,
  ORDER_FOLLOW_UP,
  WIN_BACK,
  BIRTHDAY,
  SUBSCRIPTION_ENDING,
  BACK_IN_STOCK,
  PRICE_DROP,
];

/** Makes a draft, and in the same change the audiences that it needs. */
export function createJourneyFromStarter(id: string, answers: Answers): Command {
  return (context) => {
    const starter = starterWithId(id);
    const shop = within('answers', () => shopFrom(context, answers));

    const made: ConfigEvent[] = [];
    const audienceIds: Record<string, string> = {};
    for (const [role, needed] of Object.entries(starter.audiences ?? {})) {
      const { audienceId, events } = provide(after(context, made), needed);
      audienceIds[role] = audienceId;
      made.push(...events);
    }

    const { name, description } = starter;
    const input = { name, description, ...starter.define(shop, audienceIds) };
    // A create's first event has the new id.
    return [...createJourney(input)(after(context, made)), ...made];
  };
}

function starterWithId(id: string): Starter {
  const starter = STARTERS.find((each) => each.id === id);
  if (starter) return starter;
  const choices = STARTERS.map((each) => each.id).join(', ');
  throw badInput('starter', `There is no starter "${id}". The starters are ${choices}.`);
}

/** An audience with the very same rule serves, unless it is going to expire. */
function provide(context: Context, { filter, ...details }: NeededAudience) {
  const { rule } = ruleFromInput({ filter }, ruleScopeOf(context));
  const existing = allLive(context.catalog, 'audiences').find(
    (each) =>
      each.kind === 'CUSTOM' &&
      isActive(each) &&
      each.expiresAt === null &&
      sameJson(each.rule, rule),
  );
  if (existing) return { audienceId: existing.id, events: [] };

  const created = audienceCreated(context, details, 'CUSTOM', rule);
  return { audienceId: created.subject, events: [created] };
}
