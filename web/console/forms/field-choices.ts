import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { fieldLabel } from '../format/field-names.ts';

const FieldChoices = graphql(`
  query FieldChoices { profileFields(first: 1000) { nodes { name } } }
`);

/** The profile fields as options, with those already chosen even if nobody has them yet. */
export function useFieldChoices(chosen: readonly string[]) {
  const known = useData(FieldChoices).data?.profileFields.nodes.map(({ name }) => name) ?? [];
  const names = new Set([...known, ...chosen.filter(Boolean)]);
  return [...names].map((value) => ({ value, label: fieldLabel(value) }));
}
