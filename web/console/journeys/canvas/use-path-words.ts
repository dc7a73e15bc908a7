import { skusIn, useProductNames, withProductNames } from '../../audiences/rules/product-names.ts';
import { useAudienceNames } from '../../forms/audience-select.tsx';
import type { Step } from '../draft/step.ts';
import { pathInWords } from './step-words.ts';

/** What a step's path says, with the names of its audiences and products. */
export function usePathWords(step: Step, index: number): string {
  const person = step.paths[index]?.person;
  const sets = typeof person === 'object' ? person.ruleSets : [];
  const productName = useProductNames(sets.flatMap(({ rules }) => rules.flatMap(skusIn)));
  return pathInWords(step, index, useAudienceNames(), (rule) =>
    withProductNames(rule, productName),
  );
}
