import { useDidPhrases } from '../../audiences/rules/did-words.ts';
import { skusIn, useProductNames, withProductNames } from '../../audiences/rules/product-names.ts';
import {
  OPERATOR_WORDS,
  placeWords,
  qualifierWords,
  valueWords,
} from '../../audiences/rules/words.ts';
import { useAudienceNames } from '../../forms/audience-select.tsx';
import type { Step } from '../draft/step.ts';
import { pathInWords } from './step-words.ts';

/** What a step's path says, with the names of its audiences and products. */
export function usePathWords(step: Step, index: number): string {
  const person = step.paths[index]?.person;
  const sets = typeof person === 'object' ? person.ruleSets : [];
  const rules = sets.flatMap((set) => set.rules);
  const productName = useProductNames(rules.flatMap(skusIn));
  const audienceName = useAudienceNames();
  const didPhrases = useDidPhrases(rules.flatMap(({ did }) => did ?? []));

  return pathInWords(step, index, (rule) => {
    if (rule.audience) return `In ${audienceName(rule.audience)}`;
    if (rule.did)
      return didPhrases(rule.did)
        .map(({ text }) => text)
        .join('');

    const shown = withProductNames(rule, productName);
    const operator = OPERATOR_WORDS[rule.operator ?? 'EXISTS'];
    return [placeWords(shown), operator, valueWords(shown), qualifierWords(rule)]
      .filter(Boolean)
      .join(' ');
  });
}
