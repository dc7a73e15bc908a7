import { Card, Group, Text } from '@mantine/core';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { countOf, formatNumber } from '../../format/numbers.ts';
import { TroubleState } from '../../integrations/trouble.tsx';
import { ResultFigures } from '../../results/result-figures.tsx';
import { Headline } from '../../results/results.ts';
import { Can } from '../../session/roles.tsx';
import { ActionsMenu } from '../../ui/actions-menu.tsx';
import { NameCell } from '../../ui/data-table.tsx';
import { useDragItem } from '../../ui/drag.tsx';
import { Figure } from '../../ui/figure.tsx';
import { MoveItems } from '../../ui/move-items.tsx';
import { CampaignItems } from '../campaign-items.tsx';
import { CampaignStatus } from '../campaign-status.tsx';

export const ListedCampaign = graphql(
  `
  fragment ListedCampaign on Campaign {
    id name
    audience { name size }
    potentialReach
    results { ...Headline }
    warnings { reachesNobody subject { kind id } }
    stages { id experiences { id status startDate endDate trouble { ...TroubleState } } }
  }
`,
  [Headline, TroubleState],
);

const FIGURE_WIDTH = { base: 56, sm: 92 };

type Listed = ResultOf<typeof ListedCampaign>;

interface CampaignRowProps {
  campaign: Listed;
  among: readonly Listed[];
  onMove(id: string, targetId: string): void;
}

export function CampaignRow({ campaign, among, onMove }: CampaignRowProps) {
  const { id, name, audience, potentialReach, results, stages } = campaign;
  const { props, handle } = useDragItem(campaign);
  const detail = [
    audience?.name ?? 'Its audience is gone',
    countOf(stages.length, 'stage'),
    countOf(stages.flatMap(({ experiences }) => experiences).length, 'experience'),
  ].join(' · ');

  return (
    <Card component="li" padding="md" {...props}>
      <Group gap="sm">
        <Group gap="sm" flex="1 1 280px" wrap="nowrap">
          {handle}
          <Text c="dimmed" fw={500} miw={14}>
            {among.indexOf(campaign) + 1}
          </Text>
          <NameCell name={name} to={`/campaigns/${id}`} detail={detail} />
          <CampaignStatus campaign={campaign} />
        </Group>
        <Figure
          label="People"
          w={FIGURE_WIDTH}
          value={formatNumber(potentialReach ?? audience?.size ?? 0)}
        />
        <ResultFigures results={results} w={FIGURE_WIDTH} />
        <Can>
          <ActionsMenu of={name}>
            <MoveItems id={id} among={among} onMove={onMove} />
            <CampaignItems id={id} name={name} />
          </ActionsMenu>
        </Can>
      </Group>
    </Card>
  );
}
