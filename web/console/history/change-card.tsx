import { Anchor, Button, Card, Group, Stack, Text } from '@mantine/core';
import { useState } from 'react';
import { Link } from 'react-router';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { countOf } from '../format/numbers.ts';
import { Can } from '../session/roles.tsx';
import { Time } from '../ui/time.tsx';
import { Change, Diff } from './diff.tsx';
import { isSegmentId } from './names.ts';
import { undoChange } from './revert.ts';
import { actionOf } from './wording.ts';

export const HistoryEvent = graphql(
  `
    fragment HistoryEvent on DomainEvent {
      cursor type kind subject name version actor at correlationId data undo
      changes { ...Change }
    }
  `,
  [Change],
);

export type Event = ResultOf<typeof HistoryEvent>;

const DELETIONS = [
  'AudienceDeleted',
  'BroadcastDeleted',
  'CampaignDeleted',
  'JourneyDeleted',
  'StageDeleted',
  'ExperienceDeleted',
  'AudienceGroupDeleted',
];
const VIEWABLE_KINDS = [
  'audience',
  'broadcast',
  'campaign',
  'experience',
  'journey',
  'prioritization',
];

interface ChangeCardProps {
  /** What one command did, in order. */
  events: readonly [Event, ...Event[]];
  nameOf(id: string): string;
  /** A screen of the object's own that takes `asOf`. */
  pastPath?: string;
}

/** All that it records is that a variant was changed, which has an event of its own. */
const isOfVariants = ({ type, changes }: Event) =>
  type === 'BroadcastUpdated' && changes.length === 0;

/** A command clears the way before it deletes, so its point is the greatest thing that it deleted. */
function mainOf(events: ChangeCardProps['events']): Event {
  const chosen = events.filter(({ subject }) => !isSegmentId(subject));
  const deletions = DELETIONS.flatMap((wanted) => chosen.filter(({ type }) => type === wanted));
  // What happens to a variant is part of what happens to its broadcast.
  const ofBroadcast = chosen.find((each) => each.kind === 'broadcast' && !isOfVariants(each));
  const deletion = deletions.find(({ kind }) => kind !== 'experience');
  return deletion ?? ofBroadcast ?? deletions[0] ?? events[0];
}

/** A generated segment only repeats the other changes, in the engine's words. */
const isGenerated = ({ kind, subject }: Event) => kind === 'audience' && isSegmentId(subject);

export function ChangeCard({ events, nameOf, pastPath }: ChangeCardProps) {
  const first = mainOf(events);
  // A journey's messages only repeat its steps.
  const isOfSteps = ({ kind }: Event) => first.kind === 'journey' && kind === 'experience';
  const following = events.filter(
    (event) => event !== first && !isGenerated(event) && !isOfVariants(event) && !isOfSteps(event),
  );
  const [showsAll, setShowsAll] = useState(false);

  return (
    <Card component="article" padding="md">
      <Stack gap="sm">
        <Group justify="space-between" align="flex-start">
          <div>
            <Headline event={first} />
            <ByLine event={first} />
          </div>
          <Actions event={first} pastPath={pastPath} />
        </Group>
        <Diff changes={first.changes} nameOf={nameOf} />
        {following.length > 0 && (
          <Anchor
            component="button"
            w="fit-content"
            aria-expanded={showsAll}
            onClick={() => setShowsAll(!showsAll)}
          >
            {showsAll ? 'Hide' : 'Show'} {countOf(following.length, 'change')} that came with it
          </Anchor>
        )}
        {showsAll &&
          following.map((event) => (
            <Stack key={event.cursor} gap={6} pl="md">
              <Group justify="space-between">
                <Headline event={event} />
                {event.undo === 'RESTORE' && <Actions event={event} />}
              </Group>
              <Diff changes={event.changes} nameOf={nameOf} />
            </Stack>
          ))}
      </Stack>
    </Card>
  );
}

function Headline({ event }: { event: Event }) {
  const { type, kind, subject, name } = event;
  return (
    <Text fw={500}>
      {isOfVariants(event) ? 'Changed the content of the broadcast' : actionOf(type, kind)}{' '}
      {name && (
        <Anchor component={Link} to={`/history?subject=${subject}`} underline="always" inherit>
          {name}
        </Anchor>
      )}
    </Text>
  );
}

export function ByLine({ event: { actor, at } }: { event: Event }) {
  return (
    <Text size="xs" c="dimmed">
      By {actor}, <Time value={at} />
    </Text>
  );
}

function Actions({ event, pastPath }: { event: Event; pastPath?: string }) {
  const { type, kind, subject, at, undo } = event;
  const isDeletion = type.endsWith('Deleted');
  const asOf = isDeletion ? new Date(Date.parse(at) - 1).toISOString() : at;

  return (
    <Group gap="xs">
      {VIEWABLE_KINDS.includes(kind) && (
        <Button
          component={Link}
          to={`${pastPath ?? `/history/${kind}/${subject}`}?asOf=${asOf}`}
          variant="default"
          size="xs"
        >
          {isDeletion ? 'View its last state' : 'View as of then'}
        </Button>
      )}
      {undo && (
        <Can to="draft">
          <Button variant="default" size="xs" onClick={() => undoChange(event)}>
            {undo === 'RESTORE' ? 'Restore' : 'Revert to before this'}
          </Button>
        </Can>
      )}
    </Group>
  );
}
