import { graphql, type ResultOf } from '../../api/graphql.ts';

export const Templates = graphql(`
  query Templates {
    templates(first: 1000) { nodes { id name description kind content updatedAt updatedBy } }
  }
`);

export type Template = ResultOf<typeof Templates>['templates']['nodes'][number];
