import { screen } from '../shell/screen.ts';

export const INTEGRATION_ROUTES = [
  screen('integrations', () => import('./connections/connections-screen.tsx')),
  screen('integrations/connections/:id/import', () => import('./connections/import-screen.tsx')),
  screen(
    'integrations/deliverability',
    () => import('../deliverability/deliverability-screen.tsx'),
  ),
  screen('integrations/exports', () => import('./exports/exports-screen.tsx')),
  screen('integrations/exports/:id', () => import('./exports/export-screen.tsx')),
  screen('integrations/warehouse', () => import('./warehouse/warehouse-screen.tsx')),
  screen('integrations/jobs', () => import('./jobs/jobs-screen.tsx')),
  screen('integrations/jobs/:id', () => import('./jobs/job-screen.tsx')),
];
