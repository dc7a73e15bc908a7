import { graphql, type ResultOf } from '../api/graphql.ts';
import { countOf } from '../format/numbers.ts';

export const PoolRow = graphql(`
  fragment PoolRow on CouponPool {
    id slug name version status remaining given setAside waiting warnWhenLeft lowMark
    usedBy { id name }
  }
`);

export type Pool = ResultOf<typeof PoolRow>;

export const Pools = graphql(
  `
    query CouponPools { couponPools(first: 1000) { nodes { ...PoolRow } } }
  `,
  [PoolRow],
);

export const pathOf = ({ id }: Pick<Pool, 'id'>) => `/start/coupons/${id}`;

export const STATUSES = {
  READY: { label: 'Ready', color: 'green' },
  LOW: { label: 'Running low', color: 'yellow' },
  EMPTY: { label: 'Empty', color: 'red' },
  IN_DOUBT: { label: 'Needs a check', color: 'red' },
};

export function waitingInWords({ waiting }: Pick<Pool, 'waiting'>): string {
  return waiting > 0
    ? `${countOf(waiting, 'message is', 'messages are')} waiting for a code.`
    : 'Messages that need a code will wait.';
}
