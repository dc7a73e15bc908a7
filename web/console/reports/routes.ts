import { screen } from '../shell/screen.ts';

export const REPORT_ROUTES = [
  screen('reports', () => import('./reports-screen.tsx')),
  screen('reports/new', () => import('./new-report-screen.tsx')),
  screen('reports/:id', () => import('./saved-report-screen.tsx')),
];
