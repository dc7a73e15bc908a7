import { SortableContext, verticalListSortingStrategy } from '@dnd-kit/sortable';
import { Button, Card, Stack } from '@mantine/core';
import { Megaphone, Plus } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { DragArea } from '../../ui/drag.tsx';
import { idsAfterMove, usePendingOrder } from '../../ui/order.ts';
import { Empty, Loaded } from '../../ui/states.tsx';
import { CampaignsPage } from '../campaigns-page.tsx';
import { Priorities, prioritize, weightsIn } from '../priorities.ts';
import { CampaignRow, ListedCampaign } from './campaign-row.tsx';
import { DeletedCampaigns } from './deleted-campaigns.tsx';
import { isRunning, JourneyRow, RankedJourney } from './journey-row.tsx';

const Campaigns = graphql(
  `
    query Campaigns {
      campaigns(first: 1000) { nodes { ...ListedCampaign } }
      journeys(first: 1000) { nodes { ...RankedJourney } }
      ...Priorities
    }
  `,
  [ListedCampaign, Priorities, RankedJourney],
);

export default function CampaignsScreen() {
  const query = useData(Campaigns, {}, { live: true });

  return (
    <CampaignsPage
      title="Campaigns"
      description="When someone fits several campaigns, the one higher in this list goes first. Running journeys are here too, since their messages share the channel caps."
      actions={
        <Button component={Link} to="/campaigns/new" leftSection={<Plus size={16} />}>
          New campaign
        </Button>
      }
    >
      <Loaded query={query}>{(data) => <RankedCampaigns data={data} />}</Loaded>
      <DeletedCampaigns />
    </CampaignsPage>
  );
}

function RankedCampaigns({ data }: { data: ResultOf<typeof Campaigns> }) {
  const { sorted, reorder } = usePendingOrder();
  const all = [...data.campaigns.nodes, ...data.journeys.nodes.filter(isRunning)];
  const ranked = sorted(weightsIn(data).byPriority(all));

  function move(id: string, targetId: string) {
    const ids = idsAfterMove(ranked, id, targetId);
    void reorder(ids, () => prioritize(null, ids));
  }

  if (ranked.length === 0) {
    return (
      <Card>
        <Empty icon={Megaphone} title="No campaigns yet">
          A campaign leads an audience through stages, with messages on your site, by email or
          elsewhere.
        </Empty>
      </Card>
    );
  }
  return (
    <DragArea onDrop={move}>
      <SortableContext items={ranked} strategy={verticalListSortingStrategy}>
        <Stack component="ol" aria-label="Campaigns by priority" gap="xs" p={0} m={0}>
          {ranked.map((each) =>
            'stages' in each ? (
              <CampaignRow key={each.id} campaign={each} among={ranked} onMove={move} />
            ) : (
              <JourneyRow key={each.id} journey={each} among={ranked} onMove={move} />
            ),
          )}
        </Stack>
      </SortableContext>
    </DragArea>
  );
}
