import { humanize } from './words.ts';

let computedLabels: ReadonlyMap<string, string> = new Map();

export function setComputedFields(fields: readonly { slug: string; label: string }[]): void {
  computedLabels = new Map(fields.map(({ slug, label }) => [slug, label]));
}

/** A profile field as people know it. A computed one goes by its name, whatever its slug. */
export const fieldLabel = (name: string) => computedLabels.get(name) ?? humanize(name);
