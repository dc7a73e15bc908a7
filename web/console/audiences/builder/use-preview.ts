import { useDebouncedValue } from '@mantine/hooks';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { NamedPerson } from '../../ui/person-cell.tsx';
import { type Definition, isBlank, RuleSetsParts, rulesInput } from '../rules/definition.ts';

export const PreviewAudience = graphql(
  `
    query PreviewAudience($rules: RulesInput!) {
      previewAudience(rules: $rules) {
        size share total warnings filter
        thresholds { field operator value among }
        rules { ...RuleSetsParts }
        samples { ...NamedPerson }
      }
    }
  `,
  [RuleSetsParts, NamedPerson],
);

const TYPING_PAUSE_MS = 250;

export type Preview = ReturnType<typeof usePreview>;

/** Counts a definition as it is edited, and gives it back in both forms. */
export function usePreview(definition: Definition) {
  const json = JSON.stringify(definition);
  const [settledJson] = useDebouncedValue(json, TYPING_PAUSE_MS);
  const settled: Definition = JSON.parse(settledJson);
  const query = useData(
    PreviewAudience,
    { rules: rulesInput(settled) },
    { enabled: !isBlank(settled), keepPrevious: true },
  );

  const isEmpty = isBlank(definition);
  const isCurrent = json === settledJson && !query.isPlaceholderData && !query.isPending;
  return {
    isEmpty,
    /** While this is false, `result` is of an earlier definition. */
    isCurrent: isEmpty || isCurrent,
    result: isEmpty || query.error ? undefined : query.data?.previewAudience,
    error: !isEmpty && isCurrent ? query.error : null,
    retry: query.refetch,
  };
}
