import { type Audience, isActive } from '../audience/audience.ts';
import type { Lookalike } from '../audience/lookalike/lookalike.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { memoized } from '../catalog/memo.ts';
import { exchangeVersion } from '../common/currency.ts';
import { computationsIn, type KeptField, withOperands } from '../profile/computed/computation.ts';
import { BUILT_IN_FIELDS } from '../profile/fields.ts';
import { isCountField } from '../rules/did/count-field.ts';
import type { Rule } from '../rules/rule.ts';
import { audiencesIn, fieldsIn, replaceLeaves } from '../rules/walk.ts';
import { memberOf, NOBODY, not } from '../segments/algebra.ts';
import { segmentId } from '../segments/ids.ts';

/** All the configuration that decides who is in an audience, such as an experience's target. */
export interface TargetDefinition {
  /** The target, and every active audience that it includes. */
  readonly rules: ReadonlyMap<string, Rule>;
  readonly computations: readonly KeptField[];
  readonly timeZone: string;
  /** Stands for the currency and the rates, if the target reads money. */
  readonly exchange?: string;
}

const referencesOf = memoized(({ rule }: Audience) => ({
  audienceIds: audiencesIn(rule),
  fields: fieldsIn(rule),
}));

export function targetOf(experienceId: string): string {
  return segmentId(experienceId, 'TARGET');
}

export function targetDefinition(catalog: Catalog, experienceId: string): TargetDefinition {
  return audienceDefinition(catalog, targetOf(experienceId));
}

export function audienceDefinition(catalog: Catalog, audienceId: string): TargetDefinition {
  const rules = new Map<string, Rule>();
  const computations: KeptField[] = [];
  let readsMoney = false;
  const ids = new Set([audienceId]);

  // The loop also visits what it adds.
  for (const id of ids) {
    const audience = catalog.audiences.get(id);
    if (!audience || !isActive(audience)) continue;

    const { audienceIds, fields } = referencesOf(audience);
    rules.set(id, audience.rule);
    computations.push(...fields.flatMap((name) => withOperands(computationsIn(catalog), name)));
    readsMoney ||= fields.some((name) => BUILT_IN_FIELDS.get(name)?.isMoney);
    for (const included of audienceIds) ids.add(included);
  }
  readsMoney ||= computations.some(({ field }) => field.isMoney);

  const exchange = readsMoney ? exchangeVersion(catalog.settings) : undefined;
  return { rules, computations, timeZone: catalog.settings.timeZone, exchange };
}

/** By audience id, those in an experience's target whose next model is yet to come. */
export function lookalikesInTraining(
  catalog: Catalog,
  experienceId: string,
): Map<string, Lookalike> {
  const training = new Map<string, Lookalike>();
  for (const id of targetDefinition(catalog, experienceId).rules.keys()) {
    const lookalike = catalog.audiences.get(id)?.lookalike;
    if (lookalike?.status === 'TRAINING') training.set(id, lookalike);
  }
  return training;
}

export function isSameDefinition(a: TargetDefinition, b: TargetDefinition): boolean {
  const cellsOf = ({ computations }: TargetDefinition) => computations.map(({ cell }) => cell);
  return (
    a.timeZone === b.timeZone &&
    a.exchange === b.exchange &&
    a.rules.size === b.rules.size &&
    [...a.rules].every(([id, rule]) => b.rules.get(id) === rule) &&
    cellsOf(a).join() === cellsOf(b).join()
  );
}

/** An experience's target under `next`, as a rule that can be evaluated while `current` holds. */
export function targetRule(next: Catalog, current: Catalog, experienceId: string): Rule {
  return audienceRule(next, current, targetOf(experienceId));
}

/** The same for any audience. */
export function audienceRule(next: Catalog, current: Catalog, audienceId: string): Rule {
  const isUnchanged = (id: string): boolean => {
    const audience = next.audiences.get(id);
    return (
      audience === current.audiences.get(id) &&
      (!audience || referencesOf(audience).audienceIds.every(isUnchanged))
    );
  };

  const membersOf = (id: string): Rule => {
    const audience = next.audiences.get(id);
    if (isUnchanged(id)) return memberOf(id);
    if (!audience || !isActive(audience)) return NOBODY;
    // Membership is never unknown, and two plain negations turn an unknown into a no.
    const inline = (leaf: Rule) => (leaf.type === 'audience' ? membersOf(leaf.id) : leaf);
    return not(not(replaceLeaves(audience.rule, inline)));
  };
  return membersOf(audienceId);
}

/** Whether the formulas and rates that a target reads are those whose values `catalog` has worked out. */
export function hasKnownValues(
  { computations, exchange }: TargetDefinition,
  catalog: Catalog,
): boolean {
  if (exchange !== undefined && exchange !== exchangeVersion(catalog.settings)) return false;
  return computations.every(
    // A `did` can be asked of the events before it is kept.
    ({ field, cell }) =>
      isCountField(field.name) || computationsIn(catalog).get(field.name)?.cell === cell,
  );
}
