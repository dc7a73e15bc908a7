import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { DeletedList } from '../../ui/deleted-list.tsx';
import { restoreCampaign } from '../campaign-items.tsx';

const EveryCampaign = graphql(`
  query EveryCampaign {
    campaigns(first: 1000, includeDeleted: true) { nodes { id name deletedAt } }
  }
`);

export function DeletedCampaigns() {
  const campaigns = useData(EveryCampaign).data?.campaigns.nodes ?? [];
  return <DeletedList noun="campaign" among={campaigns} restore={restoreCampaign} />;
}
