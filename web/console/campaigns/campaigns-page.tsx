import type { ReactNode } from 'react';
import { Can } from '../session/roles.tsx';
import { LinkTabs } from '../ui/link-tabs.tsx';
import { Page } from '../ui/page.tsx';

export const CAMPAIGNS_CRUMB = { label: 'Campaigns', to: '/campaigns' };

const TABS = [
  CAMPAIGNS_CRUMB,
  { label: 'Experiences', to: '/experiences' },
  { label: 'Live now', to: '/candidates' },
  { label: 'Templates', to: '/templates' },
];

interface CampaignsPageProps {
  title: string;
  description: string;
  /** For those who may edit. */
  actions?: ReactNode;
  children: ReactNode;
}

export function CampaignsPage({ actions, children, ...page }: CampaignsPageProps) {
  return (
    <Page {...page} actions={<Can to="draft">{actions}</Can>}>
      <LinkTabs label="Campaigns" tabs={TABS} />
      {children}
    </Page>
  );
}
