import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { holdsSkus } from '../../format/field-names.ts';
import type { Rule } from './definition.ts';

const ProductNames = graphql(`
  query ProductNames($skus: [String!]!) { productsBySku(skus: $skus) { sku name } }
`);

/** The rest of a longer list stay SKUs. */
const NAMED_MAX = 200;

/** Gives each of these SKUs the name that it has in the catalogue, if it has one. */
export function useProductNames(values: readonly unknown[]): (sku: unknown) => string {
  const skus = values.slice(0, NAMED_MAX).map(String);
  const { data } = useData(
    ProductNames,
    { skus },
    { enabled: skus.length > 0, keepPrevious: true },
  );
  const names = new Map(data?.productsBySku.map(({ sku, name }) => [sku, name]));
  return (sku) => names.get(String(sku)) ?? String(sku);
}

/** The whole SKUs that a rule speaks of. */
export function skusIn({ field, key, operator, value }: Rule): unknown[] {
  if (!holdsSkus(field)) return [];
  if (key) return [key];
  return operator === 'EQUALS' || operator === 'ONE_OF' ? [value].flat() : [];
}

/** The rule as it is shown, with names in place of those SKUs. */
export function withProductNames(rule: Rule, nameOf: (sku: unknown) => string): Rule {
  const names = skusIn(rule).map(nameOf);
  if (names.length === 0) return rule;
  return rule.key ? { ...rule, key: nameOf(rule.key) } : { ...rule, value: names };
}
