import type { Catalog } from '../../domain/catalog/catalog.ts';
import { manifestsOf } from '../../domain/manifest/folders.ts';
import { pathOf } from '../../domain/manifest/manifest.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics } from '../services.ts';
import type { ConfigurationFile, FileFormat } from './format.ts';
import { withoutGeneratedKeys } from './secrets.ts';

export function filesOf(catalog: Catalog, format: FileFormat): ConfigurationFile[] {
  return manifestsOf(catalog)
    .map(withoutGeneratedKeys)
    .map((each) => ({ path: pathOf(each), content: format.write(each.folder, each.body) }));
}

export function pullConfiguration(app: Basics, caller: Caller, format: FileFormat) {
  return filesOf(app.read(caller), format);
}
