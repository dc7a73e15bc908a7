import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';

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
