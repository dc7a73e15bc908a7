import { Outlet, useParams } from 'react-router';
import { useData } from '../api/data.ts';
import { Can } from '../session/roles.tsx';
import { ActionsMenu } from '../ui/actions-menu.tsx';
import { UnlessDeleted } from '../ui/deleted.tsx';
import { LinkTabs } from '../ui/link-tabs.tsx';
import { Page } from '../ui/page.tsx';
import { Loaded, NotFound } from '../ui/states.tsx';
import { type CampaignData, CampaignQuery } from './campaign.ts';
import { CampaignItems, restoreCampaign } from './campaign-items.tsx';
import { CampaignStatus } from './campaign-status.tsx';
import { CAMPAIGNS_CRUMB } from './campaigns-page.tsx';

export default function CampaignLayout() {
  const { id = '' } = useParams();
  const query = useData(CampaignQuery, { id }, { live: true });
  return <Loaded query={query}>{(data) => <CampaignPage key={id} data={data} />}</Loaded>;
}

function CampaignPage({ data }: { data: CampaignData }) {
  const { id: inUrl } = useParams();
  if (!data.campaign) return <NotFound what="campaign" />;

  const { id, name, description, deletedAt } = data.campaign;
  const isDeleted = deletedAt !== null;

  const path = `/campaigns/${inUrl}`;
  const tabs = [
    { label: 'Board', to: path },
    { label: 'Results', to: `${path}/results` },
    { label: 'Settings', to: `${path}/settings` },
  ];
  const actions = (
    <Can to="draft">
      <ActionsMenu of={name} large>
        <CampaignItems id={id} name={name} />
      </ActionsMenu>
    </Can>
  );
  return (
    <Page
      title={name}
      crumbs={[CAMPAIGNS_CRUMB]}
      badge={!isDeleted && <CampaignStatus campaign={data.campaign} />}
      description={description}
      actions={!isDeleted && actions}
    >
      <UnlessDeleted what="campaign" isDeleted={isDeleted} restore={() => restoreCampaign(id)}>
        <LinkTabs label={name} tabs={tabs} />
        <Outlet context={data} />
      </UnlessDeleted>
    </Page>
  );
}
