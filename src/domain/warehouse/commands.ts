import type { Catalog } from '../catalog/catalog.ts';
import type { Command } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import {
  expectVersion,
  integerBetween,
  type Patch,
  patched,
  updateEvents,
} from '../catalog/input.ts';
import { allLive, get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';
import { badInput, conflict, limitExceeded } from '../common/refusal.ts';

const HOURS = { usual: 24, max: 168 };
/** With no dot or slash, it cannot lead out of the operator's folder. */
const FOLDER = /^[a-z0-9][a-z0-9_-]{0,63}$/;

export interface WarehouseExportInput extends NamingInput {
  readonly folder: string;
  readonly everyHours?: number | null;
  readonly paused?: boolean | null;
}

export function createWarehouseExport(input: WarehouseExportInput): Command {
  return ({ catalog, limits, newId }) => {
    if (allLive(catalog, 'warehouseExports').length >= limits.warehouseExports) {
      const message = `An account has at most ${limits.warehouseExports} warehouse exports.`;
      throw limitExceeded('warehouseExports', message);
    }
    const data = {
      ...newNaming(catalog, 'warehouseExports', input),
      folder: freeFolder(catalog, input.folder),
      everyHours: validHours(input.everyHours),
      paused: input.paused ?? false,
    };
    return [{ type: 'WarehouseExportCreated', subject: newId(), data }];
  };
}

export function updateWarehouseExport(
  id: string,
  input: Patch<Omit<WarehouseExportInput, 'folder'>>,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const exported = get(catalog, 'warehouseExports', id);
    expectVersion(exported, expectedVersion);
    return updateEvents('WarehouseExportUpdated', exported, {
      ...changedNaming(catalog, 'warehouseExports', exported, input),
      everyHours: patched(exported.everyHours, input.everyHours, validHours),
      paused: patched(exported.paused, input.paused, Boolean),
    });
  };
}

/** Its files stay, and erasures still reach them. */
export function deleteWarehouseExport(id: string): Command {
  return ({ catalog }) => [
    { type: 'WarehouseExportDeleted', subject: get(catalog, 'warehouseExports', id).id, data: {} },
  ];
}

function freeFolder(catalog: Catalog, folder: string): string {
  if (!FOLDER.test(folder)) {
    const form = 'up to 64 lower-case letters, digits, "-" and "_"';
    throw badInput('folder', `A folder is one name of ${form}, and not a path.`);
  }
  const user = allLive(catalog, 'warehouseExports').find((each) => each.folder === folder);
  if (user) throw conflict(`"${user.name}" writes to this folder already.`, 'folder');
  return folder;
}

function validHours(hours: number | null | undefined): number {
  return integerBetween('everyHours', hours ?? HOURS.usual, 1, HOURS.max);
}
