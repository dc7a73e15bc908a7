import { Anchor, SegmentedControl, SimpleGrid, Text } from '@mantine/core';
import dayjs from 'dayjs';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatDateTime } from '../../format/dates.ts';
import { formatNumber, formatPercent } from '../../format/numbers.ts';
import { useSearchParam } from '../../ui/search-param.ts';
import { Section } from '../../ui/section.tsx';
import { Stat } from '../../ui/stat.tsx';
import { Loaded } from '../../ui/states.tsx';
import { type Audience, type Named, useAudience } from '../audience.ts';
import { DefinitionView } from '../rules/definition-view.tsx';
import { type Point, SizeChart } from './size-chart.tsx';

const AudienceMetrics = graphql(`
  query AudienceMetrics($id: ID!, $from: DateTime!, $interval: SizeInterval!) {
    now
    audience(id: $id) { size share sizeHistory(from: $from, interval: $interval) { at size } }
  }
`);

const PERIODS = [
  { value: '1', label: '24 hours' },
  { value: '7', label: '7 days' },
  { value: '30', label: '30 days' },
  { value: '90', label: '90 days' },
  { value: '365', label: '1 year' },
];

export default function Metrics() {
  const audience = useAudience();
  const [inUrl, setDays] = useSearchParam('days');
  const days = PERIODS.find(({ value }) => value === inUrl)?.value ?? '30';
  const from = dayjs().subtract(Number(days), 'day').startOf('hour').toISOString();
  const query = useData(
    AudienceMetrics,
    { id: audience.id, from, interval: Number(days) > 30 ? 'DAY' : 'HOUR' },
    { live: true, keepPrevious: true },
  );
  const periods = (
    <SegmentedControl
      aria-label="Period"
      size="xs"
      data={PERIODS}
      value={days}
      onChange={setDays}
    />
  );

  return (
    <>
      <Loaded query={query}>
        {({ now: time, audience: now }) =>
          now && (
            <>
              <SimpleGrid cols={{ base: 1, xs: 3 }}>
                <Stat label="Members" value={formatNumber(now.size)} hint="Right now" />
                <Stat
                  label="Share"
                  value={formatPercent(now.share)}
                  hint="Of everyone Baton knows"
                />
                <Change since={now.sizeHistory[0]} size={now.size} />
              </SimpleGrid>
              <Section title="Size over time" actions={periods}>
                <SizeChart
                  audience={audience}
                  days={Number(days)}
                  now={Date.parse(time)}
                  history={now.sizeHistory}
                  size={now.size}
                />
              </Section>
            </>
          )
        }
      </Loaded>
      <Section title="Definition">
        <WhoBelongs audience={audience} />
      </Section>
    </>
  );
}

function Change({ since, size }: { since?: Point; size: number }) {
  if (!since) return <Stat label="Change" value="–" hint="No earlier size is recorded" />;
  const change = size - since.size;
  const value = (change > 0 ? '+' : '') + formatNumber(change);
  return <Stat label="Change" value={value} hint={`Since ${formatDateTime(since.at)}`} />;
}

function WhoBelongs({ audience: { rules, filter, lookalike } }: { audience: Audience }) {
  if (!lookalike) return <DefinitionView definition={rules ?? filter ?? ''} />;

  const link = ({ id, name }: Named) => (
    <Anchor component={Link} to={`/audiences/${id}`} underline="always">
      {name}
    </Anchor>
  );
  return (
    <Text>
      The people in {link(lookalike.source)} who most resemble {link(lookalike.seed)}, and are not
      in it.
    </Text>
  );
}
