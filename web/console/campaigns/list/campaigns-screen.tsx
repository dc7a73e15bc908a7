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

const Campaigns = graphql(
  `
    query Campaigns {
      campaigns(first: 1000) { nodes { ...ListedCampaign } }
      ...Priorities
    }
  `,
  [ListedCampaign, Priorities],
);

export default function CampaignsScreen() {
  const query = useData(Campaigns, {}, { live: true });

  return (
    <CampaignsPage
      title="Campaigns"
      description="When someone fits several campaigns, the one higher in this list goes first."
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
  const campaigns = sorted(weightsIn(data).byPriority(data.campaigns.nodes));

  function move(id: string, targetId: string) {
    const ids = idsAfterMove(campaigns, id, targetId);
    void reorder(ids, () => prioritize(null, ids));
  }

  if (campaigns.length === 0) {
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
      <SortableContext items={campaigns} strategy={verticalListSortingStrategy}>
        <Stack component="ol" aria-label="Campaigns by priority" gap="xs" p={0} m={0}>
          {campaigns.map((campaign) => (
            <CampaignRow key={campaign.id} campaign={campaign} among={campaigns} onMove={move} />
          ))}
        </Stack>
      </SortableContext>
    </DragArea>
  );
}
