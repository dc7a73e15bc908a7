// A run's start and end in the timeline. Its steps are told under them, and have no entries.
import { Anchor, Stack } from '@mantine/core';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { Facts } from '../../ui/facts.tsx';
import { Loaded } from '../../ui/states.tsx';
import { causeInWords, RunCause, RunPath, RunStory } from './run-path.tsx';

export const RunEntry = graphql(
  `
    fragment RunEntry on TimelineEntry {
      type
      run { id reason journey { id name } trigger { key } }
      declinedRun { reason journey { id name } trigger { ...RunCause } }
    }
  `,
  [RunCause],
);

const OneRun = graphql(`query OneRun($id: ID!) { run(id: $id) { ...RunStory } }`, [RunStory]);

type Entry = ResultOf<typeof RunEntry>;

const TITLES: Readonly<Record<string, string>> = {
  RunStarted: 'Journey started',
  RunDeclined: 'Journey not started',
  RunEnded: 'Journey ended',
};

export function describeRunEntry({ type, run, declinedRun }: Entry) {
  const about = run ?? declinedRun;
  if (!about) return undefined;
  const parts = [about.journey.name, about.trigger.key, type !== 'RunStarted' && about.reason];
  return { title: TITLES[type], detail: parts.filter(Boolean).join(' · '), facts: [] };
}

export function RunWhy({ entry: { run, declinedRun } }: { entry: Entry }) {
  const about = run ?? declinedRun;
  if (!about) return null;
  const link = (
    <Anchor component={Link} to={`/journeys/${about.journey.id}`} underline="always">
      {about.journey.name}
    </Anchor>
  );

  return (
    <Stack>
      <Facts
        facts={[
          ['Journey', link],
          ['For', about.trigger.key],
          ['Trigger', declinedRun && causeInWords(declinedRun.trigger)],
          ['Why not', declinedRun?.reason],
        ]}
      />
      {run && <LoadedPath id={run.id} />}
    </Stack>
  );
}

function LoadedPath({ id }: { id: string }) {
  const query = useData(OneRun, { id }, { live: true });
  return <Loaded query={query}>{({ run }) => run && <RunPath run={run} />}</Loaded>;
}
