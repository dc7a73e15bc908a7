import { Calendar, Hash, List, MapPin, Table2, ToggleLeft, Type } from 'lucide-react';
import { graphql, type ResultOf, type Schema } from '../../../api/graphql.ts';
import type { Operator, Rule } from '../../rules/definition.ts';
import { OPERATOR_WORDS } from '../../rules/words.ts';

export const FieldQuery = graphql(`
  query RuleField($name: String!) {
    profileField(name: $name) { name description type valueType operators valueOperators coverage }
  }
`);

export type Field = NonNullable<ResultOf<typeof FieldQuery>['profileField']>;
export type FieldType = Schema<'ProfileFieldType'>;

export const FIELD_TYPES = {
  TEXT: { label: 'Text', icon: Type, usual: 'EQUALS' },
  NUMBER: { label: 'Number', icon: Hash, usual: 'AT_LEAST' },
  DATE: { label: 'Date', icon: Calendar, usual: 'AFTER' },
  BOOLEAN: { label: 'Yes or no', icon: ToggleLeft, usual: 'EQUALS' },
  SET: { label: 'Set of texts', icon: List, usual: 'ONE_OF' },
  MAP: { label: 'Map', icon: Table2, usual: 'EXISTS' },
  GEO: { label: 'Location', icon: MapPin, usual: 'WITHIN' },
} as const;

export const ALL_OPERATORS = Object.keys(OPERATOR_WORDS) as Operator[];

export function typeWords({ type, valueType }: Pick<Field, 'type' | 'valueType'>): string {
  const { label } = FIELD_TYPES[type];
  return valueType ? `${label}: text → ${FIELD_TYPES[valueType].label.toLowerCase()}` : label;
}

/** A rule may name a field whose data is still to come. Any operator may fit that. */
export function unknownField({ field, key }: Rule): Field {
  return {
    name: field ?? '',
    description: null,
    type: key ? 'MAP' : 'TEXT',
    valueType: null,
    operators: ALL_OPERATORS,
    valueOperators: [],
    coverage: 0,
  };
}
