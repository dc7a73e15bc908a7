import type { Catalog } from '../catalog/catalog.ts';
import type { Command } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import {
  expectVersion,
  type Patch,
  patched,
  updateEvents,
  validDescription,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';
import { badInput } from '../common/refusal.ts';
import { type Audience, isGenerated } from './audience.ts';
import type { AudienceGroup } from './group.ts';

export interface GroupInput extends NamingInput {
  readonly description?: string | null;
}

export function createGroup(input: GroupInput): Command {
  return ({ catalog, newId }) => [
    {
      type: 'AudienceGroupCreated',
      subject: newId(),
      data: {
        ...newNaming(catalog, 'audienceGroups', input),
        description: validDescription(input.description),
      },
    },
  ];
}

export function updateGroup(
  id: string,
  input: Patch<GroupInput>,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const group = customGroup(catalog, id, 'id');
    expectVersion(group, expectedVersion);

    return updateEvents('AudienceGroupUpdated', group, {
      ...changedNaming(catalog, 'audienceGroups', group, input),
      description: patched(group.description, input.description, validDescription),
    });
  };
}

/** Its audiences stay. */
export function deleteGroup(id: string): Command {
  return ({ catalog }) => {
    const group = customGroup(catalog, id, 'id');
    const leavings = [...catalog.audiences.values()].flatMap((each) => leave(each, [group.id]));
    return [...leavings, { type: 'AudienceGroupDeleted', subject: group.id, data: {} }];
  };
}

export function addToGroups(audiences: readonly string[], groups: readonly string[]): Command {
  return ({ catalog }) => {
    const ids = customGroupIds(catalog, groups);
    return groupable(catalog, audiences).flatMap((audience) =>
      regroup(audience, [...new Set([...audience.groupIds, ...ids])]),
    );
  };
}

export function removeFromGroups(audiences: readonly string[], groups: readonly string[]): Command {
  return ({ catalog }) => {
    const ids = customGroupIds(catalog, groups);
    return groupable(catalog, audiences).flatMap((audience) => leave(audience, ids));
  };
}

export function customGroupIds(
  catalog: Catalog,
  groups: readonly string[] | null | undefined,
): readonly string[] {
  return [...new Set(groups?.map((id) => customGroup(catalog, id, 'groups').id))];
}

function customGroup(catalog: Catalog, id: string, field: string): AudienceGroup {
  const group = get(catalog, 'audienceGroups', id, field);
  if (group.builtIn)
    throw badInput(field, `"${group.name}" is a built-in group, and fills itself.`);
  return group;
}

/** A managed audience's definition is read-only, but it can be filed like any other. */
function groupable(catalog: Catalog, ids: readonly string[]): Audience[] {
  const audiences = new Set(ids.map((id) => get(catalog, 'audiences', id, 'audiences')));
  const generated = [...audiences].find(isGenerated);
  if (!generated) return [...audiences];
  throw badInput('audiences', `"${generated.name}" is a generated segment, and has no groups.`);
}

function leave(audience: Audience, groupIds: readonly string[]) {
  return regroup(
    audience,
    audience.groupIds.filter((id) => !groupIds.includes(id)),
  );
}

function regroup(audience: Audience, groupIds: readonly string[]) {
  return updateEvents('AudienceUpdated', audience, { groupIds });
}
