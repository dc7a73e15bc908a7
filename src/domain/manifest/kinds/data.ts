import { required } from '../../catalog/input.ts';
import {
  createSource,
  deleteSource,
  type SourceInput,
  updateSource,
} from '../../source/commands.ts';
import {
  createWarehouseExport,
  deleteWarehouseExport,
  updateWarehouseExport,
  type WarehouseExportInput,
} from '../../warehouse/commands.ts';
import { manifestKind, named, pick } from '../manifest.ts';
import type { Secrets } from './integrations.ts';

export type SourceBody = Omit<SourceInput, 'url'> & { readonly secrets?: Secrets | null };

export const SOURCES = manifestKind<'sources', SourceBody>('sources', {
  describe: (source) => ({
    ...pick(source, 'name', 'query', 'everyMinutes', 'paused'),
    mapping: Object.keys(source.mapping).length > 0 ? source.mapping : null,
    secrets: { url: null },
  }),
  create: (manifest) => {
    const { url, seal } = required('secrets.url', manifest.address);
    return createSource({ ...named(manifest), url }, seal);
  },
  update: ({ id }, patch, { address }) =>
    updateSource(id, { ...patch, url: address?.url }, address?.seal ?? String),
  remove: deleteSource,
});

export const WAREHOUSE_EXPORTS = manifestKind<'warehouseExports', WarehouseExportInput>(
  'warehouseExports',
  {
    describe: (exported) => pick(exported, 'name', 'folder', 'everyHours', 'paused'),
    fixed: ['folder'],
    create: (manifest) => createWarehouseExport(named(manifest)),
    update: ({ id }, patch) => updateWarehouseExport(id, patch),
    remove: deleteWarehouseExport,
  },
);
