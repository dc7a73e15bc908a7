import { graphql, type ResultOf } from '../../api/graphql.ts';
import { Refusal } from '../../api/refusal.ts';
import { request } from '../../api/request.ts';
import { MailCheck } from '../../mail/checks.tsx';
import { NamedPerson } from '../../ui/person-cell.tsx';
import { BroadcastDetail } from '../broadcast.ts';

const ReviewQuery = graphql(
  `
    query BroadcastReview($id: ID!) {
      broadcast(id: $id) {
        ...BroadcastDetail
        checked: experiences { id mailChecks { ...MailCheck } }
        reach { standing count examples { ...NamedPerson } }
        couponShortages { message pool { id } }
      }
    }
  `,
  [BroadcastDetail, NamedPerson, MailCheck],
);

export type Review = NonNullable<ResultOf<typeof ReviewQuery>['broadcast']>;

/** Not a live query: it must not change between being read and being agreed to. */
export async function fetchReview(id: string): Promise<Review> {
  const { broadcast } = await request(ReviewQuery, { id });
  if (!broadcast) throw new Refusal('', { code: 'NOT_FOUND' });
  return broadcast;
}

export const reachableIn = ({ reach }: Review) =>
  reach.find(({ standing }) => standing === 'REACHABLE')?.count ?? 0;
