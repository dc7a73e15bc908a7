import type { Catalog } from '../../domain/catalog/catalog.ts';
import {
  checkOnlyDraftsChange,
  inEffect,
  type VersionsOf,
} from '../../domain/catalog/in-effect.ts';
import { type Caller, may } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'journeys'>;

const versionsIn =
  (app: Deps): VersionsOf =>
  (id) =>
    app.models.journeys.history.versionsOf(id);

export function checkMayChange(app: Deps, caller: Caller, before: Catalog, after: Catalog): void {
  if (!may(caller, 'edit')) checkOnlyDraftsChange(before, after, versionsIn(app));
}

export function whyInEffect(app: Deps, caller: Caller, id: string): string | undefined {
  return inEffect(app.read(caller), versionsIn(app)).get(id);
}
