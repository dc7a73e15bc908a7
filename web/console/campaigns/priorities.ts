import { mutate } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';

export const Priorities = graphql(`
  fragment Priorities on Query { prioritizations { entries { id weight } } }
`);

const SetPriority = graphql(`
  mutation SetPriority($parent: ID, $entries: [PriorityEntryInput!]!) {
    setPriority(parent: $parent, entries: $entries) { id }
  }
`);

export function weightsIn({ prioritizations }: ResultOf<typeof Priorities>) {
  const entries = prioritizations.flatMap((each) => each.entries);
  const weights = new Map(entries.map(({ id, weight }) => [id, weight]));
  const weightOf = ({ id }: { id: string }) => weights.get(id) ?? 0;

  return {
    weightOf,
    /** Equals stay in the order given. */
    byPriority: <Item extends { id: string }>(items: readonly Item[]) =>
      items.toSorted((a, b) => weightOf(b) - weightOf(a)),
  };
}

/** The first goes first. Without a parent, the ids are campaigns' and journeys'. */
export function prioritize(parent: string | null, ids: readonly string[]) {
  const entries = ids.map((id, index) => ({ id, weight: ids.length - index }));
  return mutate(SetPriority, { parent, entries });
}

export function equalize(parent: string, items: readonly { id: string }[]) {
  return mutate(SetPriority, { parent, entries: items.map(({ id }) => ({ id, weight: 0 })) });
}
