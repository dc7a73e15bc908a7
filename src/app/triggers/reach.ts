import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { after, type Context } from '../../domain/catalog/context.ts';
import { ancestorsOf, get } from '../../domain/catalog/lookup.ts';
import { closureOf, missingAddress } from '../../domain/channel/channel.ts';
import { mayReadIn } from '../../domain/content/detail.ts';
import { consentObstacle } from '../../domain/decision/consent.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { sourceDetail } from '../../domain/mail/source.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { forEachRow } from '../../domain/rules/columns/bitset.ts';
import type { Rule } from '../../domain/rules/rule.ts';
import { segmentId } from '../../domain/segments/ids.ts';
import { reconcileSegments } from '../../domain/segments/policy.ts';
import { topicOf } from '../../domain/topic/topic.ts';
import { targetRule } from '../../domain/trigger/target.ts';
import { variantSetFor } from '../../domain/trigger/variant-choice.ts';
import { isSpent, quotaOf } from '../../domain/trigger/variants.ts';
import { type Person, Plan } from '../../projections/membership/plan.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'catalog' | 'items' | 'messages' | 'profiles' | 'selection'>;

const SLICE_ROWS = 500;
const PRODUCTS_CHECKED = 1_000;

/** Each member of a target is in one of these, the first that fits. */
type Standing = 'alreadySent' | 'noConsent' | 'noAddress' | 'heldOut' | 'reachable';

export type Reach = Readonly<Record<Standing | 'inTarget' | 'untrustedProducts', number>> & {
  readonly experience: Experience;
};

/** Whom an experience would reach among those who are in its target now. It need not be published. */
export async function reachOf(
  app: Deps,
  caller: Caller,
  id: string,
  variant?: boolean | null,
): Promise<Reach> {
  const { catalog, rule } = targetOf(app, caller, id, variant);
  const plan = new Plan(catalog, app.limits.setValues, app.models.catalog.thresholds);
  const experience = get(catalog, 'experiences', id);
  const rows = await rowsMatching(app, rule);

  const counts = { alreadySent: 0, noConsent: 0, noAddress: 0, heldOut: 0, reachable: 0 };
  await eachProfile(app, rows, (profile) => {
    counts[standingOf(app, plan.person(profile, app.clock.now()), experience)] += 1;
  });
  const inTarget = Object.values(counts).reduce((sum, count) => sum + count);
  return {
    experience,
    inTarget,
    ...counts,
    untrustedProducts: countUntrustedProducts(app, experience),
  };
}

/** The rule of an experience's target, and the catalog in which it is published. */
export function targetOf(app: Basics, caller: Caller, id: string, variant?: boolean | null) {
  const stored = get(app.read(caller), 'experiences', id);
  const catalog = asIfPublished(app.contextFor(caller), stored, variant);
  return { catalog, rule: targetRule(catalog, app.catalog, stored.id) };
}

function countUntrustedProducts({ catalog, models }: Deps, { vehicle }: Experience): number {
  const mayRead = mayReadIn(sourceDetail(catalog, vehicle));
  const showsProducts =
    vehicle.tactic === 'RECOMMEND_CONTENT' || ['cart', 'item', 'recommended'].some(mayRead);
  if (vehicle.mode !== 'send' || !showsProducts) return 0;

  let [seen, untrusted] = [0, 0];
  for (const { trusted } of models.items.byPopularity()) {
    if (!trusted) untrusted += 1;
    if (++seen === PRODUCTS_CHECKED) break;
  }
  return untrusted;
}

/** A draft has no target segment yet. */
function asIfPublished(
  context: Context,
  experience: Experience,
  variant?: boolean | null,
): Catalog {
  const { id: subject, startDate, endDate, recipients } = experience;
  const variantSet = variantSetFor(context, experience, variant);
  const events = [
    { type: 'Published', subject, data: { startDate, endDate, recipients, variantSet } } as const,
  ];
  const published = after(context, events);
  return after(published, reconcileSegments(published, events)).catalog;
}

export function standingOf(
  app: Reads<'messages'>,
  person: Person,
  experience: Experience,
): Standing {
  const { catalog } = person.plan;
  const { channel, mode } = experience.vehicle;
  const { campaign } = ancestorsOf(catalog, experience);

  if (mode === 'send' && isSpent(quotaOf(catalog, experience), person)) return 'alreadySent';
  const contact = app.models.messages.contactOf(person.profile);
  const closure = closureOf({ channel }, contact);
  if (closure) return closure.code === 'UNREACHABLE' ? 'noAddress' : 'noConsent';
  if (consentObstacle(person, channel, catalog.settings, topicOf(catalog, experience)))
    return 'noConsent';
  if (missingAddress({ channel }, contact)) return 'noAddress';
  return campaign && person.isMember(segmentId(campaign.id, 'HOLDOUT')) ? 'heldOut' : 'reachable';
}

export async function rowsMatching(app: Reads<'selection'>, rule: Rule): Promise<number[]> {
  const rows: number[] = [];
  forEachRow(await app.models.selection.rowsMatching(rule), (row) => rows.push(row));
  return rows;
}

export async function eachProfile(
  app: Reads<'profiles'>,
  rows: readonly number[],
  visit: (profile: Profile) => void,
): Promise<void> {
  for (const [index, row] of rows.entries()) {
    const profile = app.models.profiles.people.profile(row);
    if (profile) visit(profile);
    if (index % SLICE_ROWS === SLICE_ROWS - 1) await nextTurn();
  }
}
