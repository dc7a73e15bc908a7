import { graphql, type ResultOf } from '../../api/graphql.ts';

export const Products = graphql(`
  query Products($search: String, $after: String) {
    products(search: $search, first: 25, after: $after) {
      nodes { sku name url image price category inStock }
      pageInfo { hasNextPage endCursor }
      totalCount
    }
  }
`);

export type Product = ResultOf<typeof Products>['products']['nodes'][number];
