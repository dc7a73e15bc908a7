import type { Command } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import { expectVersion, integerBetween, type Patch, updateEvents } from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';
import type { StoredSettings } from './connection.ts';

const WARM_UP_FROM_MAX = 1_000_000;

export function createConnection(
  naming: NamingInput,
  providerId: string,
  stored: StoredSettings,
): Command {
  return ({ catalog, newId }) => {
    const data = { ...newNaming(catalog, 'connections', naming), providerId, ...stored };
    return [{ type: 'ConnectionCreated', subject: newId(), data }];
  };
}

export function updateConnection(
  id: string,
  naming: Patch<NamingInput>,
  stored: StoredSettings | undefined,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const connection = get(catalog, 'connections', id);
    expectVersion(connection, expectedVersion);

    return updateEvents('ConnectionUpdated', connection, {
      ...changedNaming(catalog, 'connections', connection, naming),
      ...stored,
    });
  };
}

export function setWarmUp(id: string, from: number | null): Command {
  return ({ catalog }) => {
    const connection = get(catalog, 'connections', id);
    const warmUpFrom = from === null ? null : integerBetween('from', from, 1, WARM_UP_FROM_MAX);
    if (warmUpFrom === (connection.warmUpFrom ?? null)) return [];
    return [{ type: 'ConnectionUpdated', subject: connection.id, data: { warmUpFrom } }];
  };
}

/** `checkNothingDangles` refuses it while an experience or an export uses the connection. */
export function deleteConnection(id: string): Command {
  return ({ catalog }) => [
    { type: 'ConnectionDeleted', subject: get(catalog, 'connections', id).id, data: {} },
  ];
}
