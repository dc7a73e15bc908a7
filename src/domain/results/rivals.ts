import type { Catalog } from '../catalog/catalog.ts';
import { experiencesOf } from '../catalog/lookup.ts';
import type { Experience } from '../experience/experience.ts';
import { effectiveDetail } from '../experience/vehicle.ts';
import { layoutOf, variantGroupOf } from '../experience/widget.ts';
import { variantsOf } from '../trigger/variants.ts';

/** Equal for the experiences that Baton chooses between, and so for those that can be compared. */
export function testOf(catalog: Catalog, experience: Experience): string {
  const { id, vehicle } = experience;
  if (vehicle.mode === 'sync') return id;
  if (vehicle.mode === 'send') return variantsOf(catalog, experience)[0] ?? id;
  return `${variantGroupOf(catalog, experience)}/${placeOf(experience)}`;
}

export function hasVariants(catalog: Catalog, stageId: string): boolean {
  const tests = experiencesOf(catalog, stageId).map((each) => testOf(catalog, each));
  return new Set(tests).size < tests.length;
}

/** Widgets in different places of a page show side by side. */
function placeOf(experience: Experience): string {
  const layout = layoutOf(experience) ?? 'custom';
  if (layout === 'inline') return `inline ${effectiveDetail(experience.vehicle).selector}`;
  return layout === 'slideout' ? 'modal' : layout;
}
