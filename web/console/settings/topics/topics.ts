import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';

export const TopicsQuery = graphql(`
  query Topics { topics(first: 1000) { nodes { id slug name description optIn version } } }
`);

export type Topic = ResultOf<typeof TopicsQuery>['topics']['nodes'][number];

/** None until they have loaded. */
export function useTopics(): readonly Topic[] {
  return useData(TopicsQuery).data?.topics.nodes ?? [];
}
