import { createBrowserRouter, Navigate } from 'react-router';
import { Crashed } from './shell/crashed.tsx';
import { Root } from './shell/root.tsx';
import { Loading, NotFound } from './ui/states.tsx';

/** A new first step of a path also goes into `SECTIONS` in src/http/console/page-routes.ts. */
const SCREENS = [
  { index: true, element: <Navigate to="/campaigns" replace /> },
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
