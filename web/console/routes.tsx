import { createBrowserRouter } from 'react-router';
import { AUDIENCE_ROUTES } from './audiences/routes.ts';
import { BROADCAST_ROUTES } from './broadcasts/routes.ts';
import { CAMPAIGN_ROUTES } from './campaigns/routes.ts';
import { EXPERIENCE_ROUTES } from './experiences/routes.ts';
import { HISTORY_ROUTES } from './history/routes.ts';
import { INTEGRATION_ROUTES } from './integrations/routes.ts';
import { JOURNEY_ROUTES } from './journeys/routes.ts';
import { PEOPLE_ROUTES } from './people/routes.ts';
import { REPORT_ROUTES } from './reports/routes.ts';
import { SETTINGS_ROUTES } from './settings/routes.ts';
import { Crashed } from './shell/crashed.tsx';
import { Root } from './shell/root.tsx';
import { screen } from './shell/screen.ts';
import { START_ROUTES } from './start/routes.ts';
import { TRANSACTIONAL_ROUTES } from './transactional/routes.ts';
import { Loading, NotFound } from './ui/states.tsx';

/** A new first step of a path also goes into `SECTIONS` in src/http/console/page-routes.ts. */
const SCREENS = [
  screen('', () => import('./home/home-screen.tsx')),
  ...REPORT_ROUTES,
  ...START_ROUTES,
  ...AUDIENCE_ROUTES,
  ...PEOPLE_ROUTES,
  ...HISTORY_ROUTES,
  ...CAMPAIGN_ROUTES,
  ...EXPERIENCE_ROUTES,
  ...JOURNEY_ROUTES,
  ...BROADCAST_ROUTES,
  ...TRANSACTIONAL_ROUTES,
  ...INTEGRATION_ROUTES,
  ...SETTINGS_ROUTES,
  screen('approvals', () => import('./approvals/approvals-screen.tsx')),
  { path: '*', element: <NotFound what="page" /> },
];

export const router = createBrowserRouter([
  {
    element: <Root />,
    errorElement: <Crashed />,
    hydrateFallbackElement: <Loading />,
    children: [{ errorElement: <Crashed />, children: SCREENS }],
  },
]);
