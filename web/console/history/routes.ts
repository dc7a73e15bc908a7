import { screen } from '../shell/screen.ts';

export const HISTORY_ROUTES = [
  screen('history', () => import('./history-screen.tsx')),
  screen('history/:kind/:id', () => import('./as-of-screen.tsx')),
];
