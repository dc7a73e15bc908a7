// What people's events have really held, for pickers.
import { useDebouncedValue } from '@mantine/hooks';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';

const SeenEvents = graphql(`query SeenEvents { seenEvents(first: 500) { name count } }`);

const SeenPaths = graphql(`
  query SeenPaths($event: String!) { seenEventPaths(event: $event, first: 500) { path } }
`);

const SeenValues = graphql(`
  query SeenValues($event: String!, $path: String!, $search: String) {
    seenEventValues(event: $event, path: $path, search: $search, first: 50) { value count }
  }
`);

const TYPING_PAUSE_MS = 200;

/** Commonest first. */
export const useSeenEvents = () => useData(SeenEvents).data?.seenEvents ?? [];

export function useSeenPaths(event = ''): string[] {
  const { data } = useData(SeenPaths, { event }, { enabled: event !== '' });
  return data?.seenEventPaths.map(({ path }) => path) ?? [];
}

export function useSeenValues(event: string, path: string, typed: string) {
  const [search] = useDebouncedValue(typed.trim(), TYPING_PAUSE_MS);
  const enabled = event !== '' && path !== '';
  const { data } = useData(SeenValues, { event, path, search }, { enabled });
  return data?.seenEventValues ?? [];
}
