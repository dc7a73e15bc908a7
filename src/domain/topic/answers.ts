import { type Activity, valueAt } from '../activity/activity.ts';
import { checkType } from '../activity/attributes.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { find } from '../catalog/lookup.ts';
import { isJsonObject } from '../common/json.ts';

/** As for a channel: what is neither yes nor no may be an opt-out, so its sender is told. */
export function checkTopicAnswers({ attributes }: Activity, catalog: Catalog): void {
  const stated = valueAt(attributes, 'profile', 'consent');
  for (const [key, value] of isJsonObject(stated) ? Object.entries(stated) : []) {
    if (value !== null && find(catalog, 'topics', key)) {
      checkType(value, 'boolean', `profile.consent.${key}`);
    }
  }
}
