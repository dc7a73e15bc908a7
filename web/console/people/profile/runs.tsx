import { Anchor, Card } from '@mantine/core';
import { Route } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import { useIdentity } from './person.ts';
import { causeInWords, RunCause, RunPath, RunStatus, RunStory } from './run-path.tsx';

const PersonRuns = graphql(
  `
    query PersonRuns($identity: IdentityInput!, $after: String) {
      profile(identity: $identity) {
        runs(first: 10, after: $after) {
          nodes { ...RunStory journey { id name status } }
          pageInfo { hasNextPage endCursor }
        }
        declinedRuns { reason journey { id name } trigger { ...RunCause } }
      }
    }
  `,
  [RunStory, RunCause],
);

type Person = NonNullable<ResultOf<typeof PersonRuns>['profile']>;

export default function Runs() {
  const { after, pager } = useCursor();
  const query = useData(PersonRuns, { identity: useIdentity(), after }, { live: true });

  return (
    <Loaded query={query}>
      {({ profile }) =>
        profile && (
          <>
            {profile.runs.nodes.length === 0 && (
              <Card>
                <Empty icon={Route} title="No journey has started for them" />
              </Card>
            )}
            {profile.runs.nodes.map((run) => (
              <RunCard key={run.id} run={run} />
            ))}
            {pager(profile.runs.pageInfo)}
            {profile.declinedRuns.length > 0 && <Declines declines={profile.declinedRuns} />}
          </>
        )
      }
    </Loaded>
  );
}

function RunCard({ run }: { run: Person['runs']['nodes'][number] }) {
  const { journey, trigger, version, ending } = run;
  const isHeld = !ending && journey.status === 'PAUSED';
  const about = [
    trigger.key && `For ${trigger.key}`,
    `Version ${version}`,
    isHeld && 'Held here while the journey is paused',
  ];

  return (
    <Section
      title={journey.name}
      description={
        <>
          {about.filter(Boolean).join(' · ')}
          {' · '}
          <Anchor component={Link} to={`/journeys/${journey.id}`} underline="always" inherit>
            Open the journey
          </Anchor>
        </>
      }
      actions={<RunStatus run={run} />}
    >
      <RunPath run={run} />
    </Section>
  );
}

function Declines({ declines }: { declines: Person['declinedRuns'] }) {
  return (
    <Section title="Triggers that started no run" description="The latest of each journey." flush>
      <DataTable
        label="Triggers that started no run"
        rows={declines}
        rowKey={({ journey }) => journey.id}
        columns={[
          {
            title: 'Journey',
            cell: ({ journey, trigger }) => (
              <NameCell
                name={journey.name}
                to={`/journeys/${journey.id}`}
                detail={[causeInWords(trigger), trigger.key].filter(Boolean).join(' · ')}
              />
            ),
          },
          { title: 'Why', cell: ({ reason }) => reason },
          { title: 'When', cell: ({ trigger }) => <Time value={trigger.at} /> },
        ]}
      />
    </Section>
  );
}
