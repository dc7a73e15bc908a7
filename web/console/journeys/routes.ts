import { screen } from '../shell/screen.ts';

export const JOURNEY_ROUTES = [
  screen('journeys', () => import('./journeys-screen.tsx')),
  screen('journeys/new', () => import('./new-journey-screen.tsx')),
  screen('journeys/:id', () => import('./journey-layout.tsx')),
];
