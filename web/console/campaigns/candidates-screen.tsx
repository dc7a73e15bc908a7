import { Card, SegmentedControl } from '@mantine/core';
import { Radio } from 'lucide-react';
import { useSearchParams } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { ExperienceCell, PlaceCell } from '../experiences/cells.tsx';
import { ExperienceStatus } from '../experiences/experience-status.tsx';
import { ExperienceSummary } from '../experiences/summary.ts';
import { formatNumber, formatPercent } from '../format/numbers.ts';
import { CHANNELS } from '../integrations/providers.ts';
import { DataTable } from '../ui/data-table.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { CampaignsPage } from './campaigns-page.tsx';

const Candidates = graphql(
  `
    query Candidates($channel: String) {
      candidates(channel: $channel) {
        experience { ...ExperienceSummary targetSegment { size } }
        metrics { impressions conversions conversionRate }
      }
    }
  `,
  [ExperienceSummary],
);

const FILTERS = [
  { value: '', label: 'All' },
  ...Object.entries(CHANNELS).map(([value, { label }]) => ({ value, label })),
];

export default function CandidatesScreen() {
  const [search, setSearch] = useSearchParams();
  const channel = search.get('channel');
  const query = useData(Candidates, { channel }, { live: true, keepPrevious: true });

  return (
    <CampaignsPage
      title="Live now"
      description="The candidates that Baton chooses from for each person, by priority, with their last six hours."
    >
      <SegmentedControl
        aria-label="Channel"
        w="fit-content"
        data={FILTERS}
        value={channel ?? ''}
        onChange={(value) => setSearch(value ? { channel: value } : {})}
      />
      <Card padding={0}>
        <Loaded query={query}>
          {({ candidates }) => (
            <DataTable
              label="Candidates"
              rows={candidates}
              rowKey={({ experience }) => experience.id}
              empty={
                <Empty icon={Radio} title="Nothing is live">
                  An experience shows here while it is published and within its dates.
                </Empty>
              }
              columns={[
                {
                  title: 'Experience',
                  cell: ({ experience }) => <ExperienceCell experience={experience} />,
                },
                {
                  title: 'Campaign',
                  cell: ({ experience }) => <PlaceCell experience={experience} />,
                },
                {
                  title: 'Status',
                  cell: ({ experience }) => <ExperienceStatus experience={experience} />,
                },
                {
                  title: 'People targeted',
                  kind: 'number',
                  cell: ({ experience }) => formatNumber(experience.targetSegment?.size ?? 0),
                },
                {
                  title: 'Impressions',
                  kind: 'number',
                  cell: ({ metrics }) => formatNumber(metrics.impressions),
                },
                {
                  title: 'Conversions',
                  kind: 'number',
                  cell: ({ metrics }) => formatNumber(metrics.conversions),
                },
                {
                  title: 'Rate',
                  kind: 'number',
                  cell: ({ metrics }) =>
                    metrics.impressions > 0 ? formatPercent(metrics.conversionRate) : '–',
                },
              ]}
            />
          )}
        </Loaded>
      </Card>
    </CampaignsPage>
  );
}
