import { keepPreviousData, QueryClient, useQuery } from '@tanstack/react-query';
import { requestConfirming } from './confirming.ts';
import type { Operation } from './graphql.ts';
import { withIdempotencyKey } from './idempotency.ts';
import { request, textOf } from './request.ts';

const LIVE_INTERVAL_MS = 4000;

export const queryClient = new QueryClient({
  // A server on this machine is in reach even when the browser is offline.
  defaultOptions: { queries: { retry: false, networkMode: 'always' } },
});

export interface DataOptions<Result> {
  readonly enabled?: boolean;
  /** Asks again every few seconds, for figures that move with people's activity. */
  readonly live?: boolean | ((last: Result) => boolean);
  /** Keeps showing the last answer while the variables change, as in a search. */
  readonly keepPrevious?: boolean;
}

/** Runs a query, and runs it again whenever anyone changes the configuration. */
export function useData<Result, Variables>(
  query: Operation<Result, Variables>,
  variables?: NoInfer<Variables>,
  { enabled, live, keepPrevious }: DataOptions<NoInfer<Result>> = {},
) {
  const isLive = (last?: Result) => (typeof live === 'function' ? last && live(last) : live);

  return useQuery<Result>({
    queryKey: [textOf(query), variables],
    queryFn: () => request(query, variables),
    enabled,
    refetchInterval: ({ state }) => (isLive(state.data) ? LIVE_INTERVAL_MS : false),
    placeholderData: keepPrevious ? keepPreviousData : undefined,
  });
}

export async function refresh(): Promise<void> {
  await queryClient.invalidateQueries();
}

/** Runs a mutation, and answers once the screen shows what the server now holds. */
export async function mutate<Result, Variables>(
  mutation: Operation<Result, Variables>,
  variables: NoInfer<Variables>,
): Promise<Result> {
  try {
    return await withIdempotencyKey(JSON.stringify([textOf(mutation), variables]), (key) =>
      requestConfirming(mutation, variables, key),
    );
  } finally {
    await refresh();
    // The change's own event may have restarted those queries.
    await queryClient.refetchQueries({ fetchStatus: 'fetching' }, { cancelRefetch: false });
  }
}
