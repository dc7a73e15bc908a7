import type { Catalog } from '../catalog/catalog.ts';
import { type Command, inSequence } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import { expectVersion, integerBetween, type Patch, updateEvents } from '../catalog/input.ts';
import { find, get } from '../catalog/lookup.ts';
import { changedNaming } from '../catalog/naming.ts';
import { badInput, conflict, notFound, within } from '../common/refusal.ts';
import { ACCOUNT_PRIORITY, type PriorityEntry, prioritizationId } from './prioritization.ts';
import {
  childrenOf,
  findGroup,
  type Group,
  prioritizationOf,
  weightEvents,
  weightsOf,
} from './weights.ts';

const WEIGHT_MAX = 2 ** 31 - 1;

export interface PrioritizationInput extends Patch<NamingInput> {
  readonly parent: string;
  readonly entries: readonly PriorityEntry[];
}

export type PrioritizationPatch = Patch<NamingInput & { entries: readonly PriorityEntry[] }>;

/** Sets the given weights and keeps the others. Without a parent, among campaigns and journeys. */
export function setPriority(
  parent: string | null,
  entries: readonly PriorityEntry[],
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const group = getGroup(catalog, parent);
    const current = prioritizationOf(catalog, group);
    expectVersion(current ?? { name: 'The prioritization', version: 0 }, expectedVersion);

    const given = validWeights(catalog, group, entries);
    return weightEvents(catalog, group, new Map([...weightsOf(catalog, group), ...given]));
  };
}

export function createPrioritization({
  parent,
  entries,
  name,
  slug,
}: PrioritizationInput): Command {
  return (context) => {
    const group = getGroup(context.catalog, parent);
    if (prioritizationOf(context.catalog, group)) {
      throw conflict(`"${group?.name}" already has a prioritization.`, 'parent');
    }

    const naming = { name: name ?? undefined, slug: slug ?? undefined };
    return inSequence([
      setPriority(parent, entries),
      updatePrioritization(prioritizationId(group?.id ?? null), naming),
    ])(context);
  };
}

/** Unlike `setPriority`, replaces all entries. */
export function updatePrioritization(
  id: string,
  input: PrioritizationPatch,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const current = get(catalog, 'prioritizations', id);
    const group = getGroup(catalog, current.parentId);
    expectVersion(current, expectedVersion);

    const naming = changedNaming(catalog, 'prioritizations', current, input);
    if (group === null && naming.slug !== ACCOUNT_PRIORITY) {
      throw badInput('slug', `The slug ${ACCOUNT_PRIORITY} is fixed.`);
    }

    const reweighting =
      input.entries === undefined
        ? []
        : weightEvents(catalog, group, validWeights(catalog, group, input.entries ?? []));
    return [...reweighting, ...updateEvents('PrioritizationUpdated', current, naming)];
  };
}

export function deletePrioritization(id: string): Command {
  return ({ catalog }) => {
    const current = get(catalog, 'prioritizations', id);
    if (current.id === ACCOUNT_PRIORITY) {
      throw badInput('id', `${ACCOUNT_PRIORITY} cannot be deleted. Clear its entries instead.`);
    }
    return [{ type: 'PrioritizationDeleted', subject: current.id, data: {} }];
  };
}

export function getGroup(catalog: Catalog, parent: string | null): Group {
  const group = findGroup(catalog, parent);
  if (group === undefined) throw notFound('campaign or stage', String(parent), 'parent');
  return group;
}

function validWeights(catalog: Catalog, group: Group, entries: readonly PriorityEntry[]) {
  const weights = new Map<string, number>();

  for (const [index, entry] of entries.entries()) {
    within(`entries.${index}`, () => {
      const { id, name } = getChild(catalog, group, entry.id);
      if (weights.has(id)) throw badInput('id', `"${name}" is given two weights.`);
      weights.set(id, integerBetween('weight', entry.weight, -WEIGHT_MAX, WEIGHT_MAX));
    });
  }
  return weights;
}

function getChild(catalog: Catalog, group: Group, idOrSlug: string) {
  const child = childrenOf(catalog, group).find(({ id, slug }) => [id, slug].includes(idOrSlug));
  if (child) return child;

  const stranger =
    findGroup(catalog, idOrSlug) ??
    find(catalog, 'experiences', idOrSlug) ??
    find(catalog, 'journeys', idOrSlug);
  if (!stranger) throw notFound('campaign, stage or experience', idOrSlug, 'id');

  const place = group ? `directly in "${group.name}"` : 'a campaign or a journey';
  throw badInput('id', `"${stranger.name}" is not ${place}.`);
}
