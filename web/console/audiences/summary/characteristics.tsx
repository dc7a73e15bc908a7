import { Card, SimpleGrid, Stack, Text } from '@mantine/core';
import { ScanSearch } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql, type Schema } from '../../api/graphql.ts';
import { countOf, formatPercent } from '../../format/numbers.ts';
import { Bar } from '../../results/bar.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { useAudience } from '../audience.ts';
import { RuleParts } from '../rules/definition.ts';
import { RuleText } from '../rules/rule-text.tsx';

const AudienceCharacteristics = graphql(
  `
  query AudienceCharacteristics($id: ID!) {
    audience(id: $id) {
      characteristics {
        membersSampled othersSampled
        items { area description share othersShare rule { ...RuleParts } }
      }
    }
  }
`,
  [RuleParts],
);

const AREAS: Readonly<Record<Schema<'CharacteristicArea'>, string>> = {
  BEHAVIOR: 'Behaviour',
  COMMERCE: 'Shopping',
  WEB: 'Web activity',
  AFFINITY: 'Interests',
  CAMPAIGNS: 'Campaigns',
  PROFILE: 'Profile',
};

export default function Characteristics() {
  const { id } = useAudience();

  return (
    <Loaded query={useData(AudienceCharacteristics, { id })}>
      {({ audience }) => {
        if (!audience?.characteristics.items.length) {
          return (
            <Card>
              <Empty icon={ScanSearch} title="Nothing sets its members apart">
                It takes enough people both inside and outside the audience to tell.
              </Empty>
            </Card>
          );
        }
        const { items, membersSampled, othersSampled } = audience.characteristics;
        const areas = [...new Set(items.map(({ area }) => area))];

        return (
          <>
            <Text c="dimmed">
              Where members differ most from everyone else, going by{' '}
              {countOf(membersSampled, 'member')} and {countOf(othersSampled, 'other')}.
            </Text>
            <SimpleGrid cols={{ base: 1, md: 2 }}>
              {areas.map((area) => (
                <Section key={area} title={AREAS[area]}>
                  {items
                    .filter((item) => item.area === area)
                    .map(({ description, rule, share, othersShare }) => (
                      <Stack key={description} gap={4}>
                        <div>
                          <RuleText rule={rule} />
                        </div>
                        <Bar label="Members" share={share} value={formatPercent(share)} />
                        <Bar
                          label="Others"
                          share={othersShare}
                          value={formatPercent(othersShare)}
                          color="gray.5"
                        />
                      </Stack>
                    ))}
                </Section>
              ))}
            </SimpleGrid>
          </>
        );
      }}
    </Loaded>
  );
}
