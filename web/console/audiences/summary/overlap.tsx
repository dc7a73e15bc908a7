import { Card, ColorSwatch, Group, Progress, SimpleGrid } from '@mantine/core';
import { Blend } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatNumber, formatPercent } from '../../format/numbers.ts';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { Figure } from '../../ui/figure.tsx';
import { useSearchParam } from '../../ui/search-param.ts';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { useAudience } from '../audience.ts';

const AudienceOverlap = graphql(`
  query AudienceOverlap($id: ID!, $other: ID!) {
    audience(id: $id) { overlap(with: $other) { both onlyThis onlyOther share } }
    other: audience(id: $other) { id name }
  }
`);

export default function Overlap() {
  const { id, name } = useAudience();
  const [otherId, setOtherId] = useSearchParam('with');
  const query = useData(AudienceOverlap, { id, other: otherId ?? '' }, { enabled: !!otherId });

  return (
    <>
      <AudienceSelect
        label="Compare with"
        placeholder="Choose an audience"
        maw={400}
        current={query.data?.other}
        value={query.data?.other?.id ?? otherId}
        onChange={setOtherId}
      />
      {otherId ? (
        <Loaded query={query}>
          {({ audience, other }) => {
            if (!audience || !other) return null;
            const { onlyThis, both, onlyOther, share } = audience.overlap;
            const parts = [
              { label: `Only in ${name}`, count: onlyThis, color: 'brand-5' },
              { label: 'In both', count: both, color: 'green-5' },
              { label: `Only in ${other.name}`, count: onlyOther, color: 'gray-5' },
            ];
            return (
              <Section title={`${formatPercent(share)} of its members are also in ${other.name}`}>
                <Shares parts={parts} />
              </Section>
            );
          }}
        </Loaded>
      ) : (
        <Card>
          <Empty icon={Blend} title="How many people do two audiences share?">
            Choose another audience, and Baton counts them exactly.
          </Empty>
        </Card>
      )}
    </>
  );
}

function Shares({ parts }: { parts: readonly { label: string; count: number; color: string }[] }) {
  const total = parts.reduce((sum, { count }) => sum + count, 0);

  return (
    <>
      <Progress.Root size={32} aria-hidden>
        {parts.map(({ count, color }) => (
          <Progress.Section
            key={color}
            value={total && (100 * count) / total}
            color={`var(--mantine-color-${color})`}
          />
        ))}
      </Progress.Root>
      <SimpleGrid cols={{ base: 1, xs: 3 }}>
        {parts.map(({ label, count, color }) => (
          <Group key={color} gap="xs" align="flex-start" wrap="nowrap">
            <ColorSwatch
              color={`var(--mantine-color-${color})`}
              size={10}
              mt={4}
              withShadow={false}
            />
            <Figure label={label} value={formatNumber(count)} />
          </Group>
        ))}
      </SimpleGrid>
    </>
  );
}
