import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';

export const PartsQuery = graphql(`
  query MailParts {
    mailParts(first: 1000) { nodes { id name kind version blocks updatedAt updatedBy } }
  }
`);

export const CreatePart = graphql(`
  mutation CreateMailPart($input: CreateMailPartInput!) { createMailPart(input: $input) { id } }
`);

export type Part = ResultOf<typeof PartsQuery>['mailParts']['nodes'][number];
export type PartKind = Part['kind'];

export const PART_NOUNS = { LAYOUT: 'layout', SNIPPET: 'snippet' };

export const PARTS_PATH = '/settings/layouts';

export function useParts(kind: PartKind): Part[] | undefined {
  return useData(PartsQuery).data?.mailParts.nodes.filter((part) => part.kind === kind);
}
