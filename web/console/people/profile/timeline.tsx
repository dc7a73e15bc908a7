import { Accordion, Card, SegmentedControl, Stack } from '@mantine/core';
import { useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql, type Schema } from '../../api/graphql.ts';
import { useCursor } from '../../ui/pager.tsx';
import { useSearchParam } from '../../ui/search-param.ts';
import { Empty, Loaded } from '../../ui/states.tsx';
import { useIdentity } from './person.ts';
import { Entry, EntryItem } from './timeline-entry.tsx';

const PersonTimeline = graphql(
  `
    query PersonTimeline($identity: IdentityInput!, $kind: TimelineKind, $after: String) {
      profile(identity: $identity) {
        timeline(kind: $kind, wholeOrders: true, runSteps: false, first: 50, after: $after) {
          nodes { ...Entry }
          pageInfo { hasNextPage endCursor }
        }
      }
    }
  `,
  [Entry],
);

const KINDS = [
  { value: '', label: 'Everything' },
  { value: 'ACTIVITY', label: 'What they did' },
  { value: 'DELIVERY', label: 'What they got' },
];

export default function Timeline() {
  const [inUrl, setKind] = useSearchParam('kind');
  const kind = inUrl === 'ACTIVITY' || inUrl === 'DELIVERY' ? inUrl : null;

  return (
    <>
      <SegmentedControl
        aria-label="Show"
        w="fit-content"
        data={KINDS}
        value={kind ?? ''}
        onChange={setKind}
      />
      <Card padding={0}>
        <Entries key={kind} kind={kind} />
      </Card>
    </>
  );
}

function Entries({ kind }: { kind: Schema<'TimelineKind'> | null }) {
  const { after, pager } = useCursor();
  const [open, setOpen] = useState<string[]>([]);
  const query = useData(PersonTimeline, { identity: useIdentity(), kind, after }, { live: true });

  return (
    <Loaded query={query}>
      {({ profile }) =>
        profile?.timeline.nodes.length ? (
          <Stack>
            <Accordion multiple value={open} onChange={setOpen}>
              {profile.timeline.nodes.map((entry) => (
                <EntryItem key={entry.id} entry={entry} isOpen={open.includes(entry.id)} />
              ))}
            </Accordion>
            {pager(profile.timeline.pageInfo)}
          </Stack>
        ) : (
          <Empty title="Nothing yet" />
        )
      }
    </Loaded>
  );
}
