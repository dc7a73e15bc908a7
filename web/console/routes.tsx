import { createBrowserRouter, Navigate } from 'react-router';
import { CAMPAIGN_ROUTES } from './campaigns/routes.ts';
import { EXPERIENCE_ROUTES } from './experiences/routes.ts';
import { Crashed } from './shell/crashed.tsx';
import { Root } from './shell/root.tsx';
import { Loading, NotFound } from './ui/states.tsx';

/** A new first step of a path also goes into `SECTIONS` in src/http/console/page-routes.ts. */
const SCREENS = [
  { index: true, element: <Navigate to="/campaigns" replace /> },
  ...CAMPAIGN_ROUTES,
  ...EXPERIENCE_ROUTES,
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
