import { graphql, type ResultOf, type Schema } from '../api/graphql.ts';

export const ApprovalDetail = graphql(`
  fragment ApprovalDetail on Approval {
    id name kind subjectId status note answer isMine fingerprint
    createdAt createdBy updatedAt updatedBy
    options { recipients startDate endDate variant }
    changed { id kind name }
  }
`);

export type Approval = ResultOf<typeof ApprovalDetail>;

export const KINDS: Readonly<Record<Schema<'ApprovalKind'>, { noun: string; path: string }>> = {
  EXPERIENCE: { noun: 'Experience', path: '/experiences' },
  BROADCAST: { noun: 'Broadcast', path: '/broadcasts' },
  JOURNEY: { noun: 'Journey', path: '/journeys' },
};

export const LatestApproval = graphql(
  `query LatestApproval($subject: ID!) { approvals(subject: $subject, first: 1) { nodes { ...ApprovalDetail } } }`,
  [ApprovalDetail],
);

/** A draft broadcast has no page but its editor. */
export function pathOfSubject({ kind, subjectId, status }: Approval): string {
  const tab = kind === 'BROADCAST' && status === 'WAITING' ? '/edit' : '';
  return `${KINDS[kind].path}/${subjectId}${tab}`;
}
