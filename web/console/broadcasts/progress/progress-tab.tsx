import { Alert, Button, Card } from '@mantine/core';
import { Ban, CalendarClock, CirclePause, Send } from 'lucide-react';
import { useState } from 'react';
import { Navigate, useOutletContext } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatWeekdayAndTime } from '../../format/dates.ts';
import { Facts } from '../../ui/facts.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { type Broadcast, isUnderWay } from '../broadcast.ts';
import { planFacts } from '../plan-facts.ts';
import { zoneInWords } from '../words.ts';
import { OccurrenceState } from './occurrence.ts';
import { OccurrenceCard } from './occurrence-card.tsx';

const Occurrences = graphql(
  `
    query Occurrences($id: ID!, $first: Int!) {
      broadcast(id: $id) { occurrences(first: $first) { ...OccurrenceState } }
    }
  `,
  [OccurrenceState],
);

const AT_A_TIME = 5;

export default function ProgressTab() {
  const broadcast = useOutletContext<Broadcast>();
  if (broadcast.status === 'DRAFT') return <Navigate to="edit" replace />;
  return <Progress broadcast={broadcast} />;
}

function Progress({ broadcast }: { broadcast: Broadcast }) {
  const { id, nextAt, schedule } = broadcast;
  const [shown, setShown] = useState(AT_A_TIME);
  const query = useData(
    Occurrences,
    { id, first: shown + 1 },
    { live: isUnderWay(broadcast), keepPrevious: true },
  );
  const next =
    schedule && nextAt && `${formatWeekdayAndTime(nextAt)}, ${zoneInWords(schedule.localTime)}`;

  return (
    <Loaded query={query}>
      {(data) => {
        const occurrences = data.broadcast?.occurrences ?? [];
        return (
          <>
            {occurrences.length === 0 && <NotBegun broadcast={broadcast} next={next} />}
            {occurrences.length > 0 && next && (
              <Alert color="gray" icon={<CalendarClock size={18} />} role="note">
                It next goes out on {next}.
              </Alert>
            )}
            {occurrences.slice(0, shown).map((each) => (
              <OccurrenceCard key={each.scheduledAt} broadcast={broadcast} occurrence={each} />
            ))}
            {occurrences.length > shown && (
              <Button variant="default" onClick={() => setShown(shown + 4 * AT_A_TIME)}>
                Show earlier times
              </Button>
            )}
            <Section title="The plan">
              <Facts facts={planFacts(broadcast)} />
            </Section>
          </>
        );
      }}
    </Loaded>
  );
}

function NotBegun({ broadcast: { status }, next }: { broadcast: Broadcast; next?: string | null }) {
  return (
    <Card padding={0}>
      {status === 'CANCELLED' ? (
        <Empty icon={Ban} title="It was cancelled before it began" />
      ) : status === 'PAUSED' ? (
        <Empty icon={CirclePause} title="It was paused before it began">
          Nobody has had it. It waits until it is resumed.
        </Empty>
      ) : next ? (
        <Empty icon={CalendarClock} title="It waits for its time">
          It goes out on {next}.
        </Empty>
      ) : (
        <Empty icon={Send} title="It is about to begin" />
      )}
    </Card>
  );
}
