import { Anchor, Button, Card, Group, Stack, Text } from '@mantine/core';
import { useState } from 'react';
import { Link } from 'react-router';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { countOf } from '../format/numbers.ts';
import { Can } from '../session/roles.tsx';
import { Time } from '../ui/time.tsx';
import { Change, Diff } from './diff.tsx';
import { isRevertible, revert } from './revert.ts';
import { actionOf } from './wording.ts';

export const HistoryEvent = graphql(
  `
    fragment HistoryEvent on DomainEvent {
      cursor type kind subject name version actor at correlationId
      changes { ...Change }
    }
  `,
  [Change],
);

export type Event = ResultOf<typeof HistoryEvent>;

const EDITS = ['AudienceUpdated', 'ExperienceUpdated', 'PriorityChanged', 'PrioritizationUpdated'];
const VIEWABLE_KINDS = ['audience', 'campaign', 'experience', 'prioritization'];

interface ChangeCardProps {
  /** What one command did, in order. */
  events: readonly [Event, ...Event[]];
  nameOf(id: string): string;
}

export function ChangeCard({ events: [first, ...following], nameOf }: ChangeCardProps) {
  const [showsAll, setShowsAll] = useState(false);

  return (
    <Card component="article" padding="md">
      <Stack gap="sm">
        <Group justify="space-between" align="flex-start">
          <div>
            <Headline event={first} />
            <Text size="xs" c="dimmed">
              By {first.actor}, <Time value={first.at} />
            </Text>
          </div>
          <Actions event={first} />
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
              <Headline event={event} />
              <Diff changes={event.changes} nameOf={nameOf} />
            </Stack>
          ))}
      </Stack>
    </Card>
  );
}

function Headline({ event: { type, kind, subject, name } }: { event: Event }) {
  return (
    <Text fw={500}>
      {actionOf(type, kind)}{' '}
      {name && (
        <Anchor component={Link} to={`/history?subject=${subject}`} underline="always" inherit>
          {name}
        </Anchor>
      )}
    </Text>
  );
}

function Actions({ event: { type, kind, subject, name, version, at } }: { event: Event }) {
  return (
    <Group gap="xs">
      {VIEWABLE_KINDS.includes(kind) && (
        <Button
          component={Link}
          to={`/history/${kind}/${subject}?asOf=${at}`}
          variant="default"
          size="xs"
        >
          View as of then
        </Button>
      )}
      {isRevertible(kind) && EDITS.includes(type) && version > 1 && (
        <Can>
          <Button
            variant="default"
            size="xs"
            onClick={() => revert(kind, subject, name ?? kind, version - 1)}
          >
            Revert to before this
          </Button>
        </Can>
      )}
    </Group>
  );
}
