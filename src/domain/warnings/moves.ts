// The moves that remedies make.
import type { Catalog } from '../catalog/catalog.ts';
import { type Command, inSequence } from '../catalog/context.ts';
import { ancestorsOf, experiencesOf } from '../catalog/lookup.ts';
import type { Experience } from '../experience/experience.ts';
import { moveExperience } from '../experience/lifecycle.ts';
import { setPriority } from '../prioritization/commands.ts';
import { weightsOf } from '../prioritization/weights.ts';
import { variantsOf } from '../trigger/variants.ts';

/** A message with its variants, and what follows them in its stage. */
export function dripFrom(catalog: Catalog, first: Experience): Experience[] {
  const siblings = experiencesOf(catalog, first.stageId ?? '');
  const ids = new Set(variantsOf(catalog, first));

  // The loop also visits what it adds.
  for (const id of ids) {
    for (const sibling of siblings) if (sibling.afterId === id) ids.add(sibling.id);
  }
  return siblings.filter(({ id }) => ids.has(id));
}

/** They keep their weights, or ranked messages would turn into variants. */
export function moveWithWeights(experiences: readonly Experience[], stageId: string): Command {
  return (context) => {
    const { catalog } = context;
    const entries = experiences.map((experience) => {
      const { stage } = ancestorsOf(catalog, experience);
      const weight = stage && weightsOf(catalog, stage).get(experience.id);
      return { id: experience.id, weight: weight ?? 0 };
    });
    const moves = experiences.map(({ id }) => moveExperience(id, stageId));
    return inSequence([...moves, setPriority(stageId, entries)])(context);
  };
}
