import type { ReactNode } from 'react';
import { useCan } from '../session/roles.tsx';
import { LinkTabs } from '../ui/link-tabs.tsx';
import { Page } from '../ui/page.tsx';

interface SettingsPageProps {
  title: string;
  description: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function SettingsPage({ children, ...page }: SettingsPageProps) {
  const tabs = [
    { label: 'General', to: '/settings' },
    { label: 'Brand', to: '/settings/brand' },
    { label: 'Layouts and snippets', to: '/settings/layouts' },
    { label: 'Topics', to: '/settings/topics' },
    { label: 'Website', to: '/settings/website' },
    { label: 'Signed-in visitors', to: '/settings/identity' },
    { label: 'Computed fields', to: '/settings/fields' },
    ...(useCan('administer')
      ? [
          { label: 'Team', to: '/settings/team' },
          { label: 'Keys', to: '/settings/keys' },
        ]
      : []),
    { label: 'API explorer', to: '/settings/explorer' },
  ];

  return (
    <Page {...page}>
      <LinkTabs label="Settings" tabs={tabs} />
      {children}
    </Page>
  );
}
