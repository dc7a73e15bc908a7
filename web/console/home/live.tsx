import { Anchor, Badge, Group, Text } from '@mantine/core';
import { useState } from 'react';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { STANDING_COLORS } from '../experiences/experience-status.tsx';
import { formatDateTime } from '../format/dates.ts';
import { OWNERS, pathOfOwner } from '../reports/owners.ts';
import { NameCell } from '../ui/data-table.tsx';
import { Section } from '../ui/section.tsx';

export const LiveItem = graphql(`fragment LiveItem on LiveItem { kind id name status nextAt }`);

const STANDINGS = { LIVE: 'Live', SCHEDULED: 'Scheduled', PAUSED: 'Paused' } as const;
const SHOWN = 6;

interface LiveProps {
  items: readonly ResultOf<typeof LiveItem>[];
  isWell: boolean;
}

export function Live({ items, isWell }: LiveProps) {
  const [showsAll, setShowsAll] = useState(false);

  return (
    <Section title="What is live" description={isWell && 'Nothing needs attention.'}>
      {items.length === 0 && <Text c="dimmed">Nothing is published or under way.</Text>}
      {(showsAll ? items : items.slice(0, SHOWN)).map((item) => {
        const { id, kind, name, status, nextAt } = item;
        const detail = [OWNERS[kind].label, nextAt && formatDateTime(nextAt)];
        return (
          <Group key={id} justify="space-between" wrap="nowrap">
            <NameCell
              name={name}
              to={pathOfOwner(item)}
              detail={detail.filter(Boolean).join(' · ')}
            />
            <Badge color={STANDING_COLORS[STANDINGS[status]]} flex="none">
              {STANDINGS[status]}
            </Badge>
          </Group>
        );
      })}
      {!showsAll && items.length > SHOWN && (
        <Anchor component="button" fz="sm" w="fit-content" onClick={() => setShowsAll(true)}>
          Show all {items.length}
        </Anchor>
      )}
    </Section>
  );
}
