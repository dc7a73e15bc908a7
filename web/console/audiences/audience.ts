import { useOutletContext } from 'react-router';
import { graphql, type ResultOf, type Schema } from '../api/graphql.ts';
import { RuleSetsParts } from './rules/definition.ts';

export const AUDIENCES_CRUMB = { label: 'Audiences', to: '/audiences' };

/** It leaves out the size, which waits while a new definition is applied. */
export const AudienceQuery = graphql(
  `
    query Audience($id: ID!) {
      audience(id: $id, includeDeleted: true) {
        id name slug description kind version personalization building isFixed
        createdAt createdBy updatedAt updatedBy deletedAt expiresAt expiredAt
        expiryBlockedBy { kind id name }
        groups { id name }
        filter
        rules { ...RuleSetsParts }
        lookalike { status error seed { id name } source { id name } }
      }
    }
  `,
  [RuleSetsParts],
);

export type Audience = NonNullable<ResultOf<typeof AudienceQuery>['audience']>;

export interface Named {
  readonly id: string;
  readonly name: string;
}

/** For the screens under an audience's tabs. */
export const useAudience = () => useOutletContext<Audience>();

export const isEditable = ({ kind }: { kind: Schema<'AudienceKind'> }) =>
  kind === 'CUSTOM' || kind === 'LOOKALIKE';

export const Groups = graphql(`
  query AudienceGroups { audienceGroups { id slug name builtIn version audienceCount } }
`);

export type AudienceGroup = ResultOf<typeof Groups>['audienceGroups'][number];
