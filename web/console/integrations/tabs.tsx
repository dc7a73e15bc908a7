import { LinkTabs } from '../ui/link-tabs.tsx';

export const CONNECTIONS_TAB = { label: 'Connections', to: '/integrations' };
export const EXPORTS_TAB = { label: 'Exports', to: '/integrations/exports' };
export const DELIVERABILITY_TAB = { label: 'Deliverability', to: '/integrations/deliverability' };
const WAREHOUSE_TAB = { label: 'Warehouse', to: '/integrations/warehouse' };
export const JOBS_TAB = { label: 'Jobs', to: '/integrations/jobs' };

export function IntegrationTabs() {
  return (
    <LinkTabs
      label="Integrations"
      tabs={[CONNECTIONS_TAB, DELIVERABILITY_TAB, EXPORTS_TAB, WAREHOUSE_TAB, JOBS_TAB]}
    />
  );
}
