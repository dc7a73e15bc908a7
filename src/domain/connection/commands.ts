import type { Command } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import { expectVersion, type Patch, updateEvents } from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';
import type { StoredSettings } from './connection.ts';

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

/** `checkNothingDangles` refuses it while an experience or an export uses the connection. */
export function deleteConnection(id: string): Command {
  return ({ catalog }) => [
    { type: 'ConnectionDeleted', subject: get(catalog, 'connections', id).id, data: {} },
  ];
}
