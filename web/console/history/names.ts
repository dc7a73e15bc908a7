import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';

const Names = graphql(`
  query Names {
    audiences(first: 1000) { nodes { id name } }
    deletedAudiences: audiences(first: 1000, deleted: true) { nodes { id name } }
    campaigns(first: 1000, includeDeleted: true) { nodes { id name stages { id name } deletedStages { id name } } }
    experiences(first: 1000, includeDeleted: true) { nodes { id name } }
    broadcasts(first: 1000, includeDeleted: true, newestFirst: true) { nodes { id name } }
    journeys(first: 1000, includeDeleted: true) { nodes { id name } }
    audienceGroups { id name }
    connections { id name }
    topics(first: 1000) { nodes { id name } }
    mailParts(first: 1000) { nodes { id name } }
  }
`);

const ID = /^[0-9a-f]{32}(_[a-z]+)?$/;

/** A generated segment's id is its owner's, and then its kind. */
export const isSegmentId = (id: string) => ID.exec(id)?.[1] !== undefined;

/** Gives a function that turns an id into the name that it has today, and leaves other text alone. */
export function useNames(): (text: string) => string {
  const { data } = useData(Names);
  const objects = data && [
    ...data.audiences.nodes,
    ...data.deletedAudiences.nodes,
    ...data.campaigns.nodes.flatMap((each) => [each, ...each.stages, ...each.deletedStages]),
    ...data.experiences.nodes,
    ...data.broadcasts.nodes,
    ...data.journeys.nodes,
    ...data.audienceGroups,
    ...data.connections,
    ...data.topics.nodes,
    ...data.mailParts.nodes,
  ];
  const names = new Map(objects?.map(({ id, name }) => [id, name]));

  return (text) => names.get(text) ?? (ID.test(text) ? '(not listed)' : text);
}
