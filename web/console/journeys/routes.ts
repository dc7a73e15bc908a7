import { screen } from '../shell/screen.ts';

export const JOURNEY_ROUTES = [
  screen('journeys', () => import('./journeys-screen.tsx')),
  screen('journeys/new', () => import('./new-journey-screen.tsx')),
  screen('journeys/:id', () => import('./journey-layout.tsx'), [
    screen('', () => import('./canvas/canvas-tab.tsx')),
    screen('people', () => import('./runs/people-tab.tsx')),
    screen('results', () => import('./results-tab.tsx')),
    screen('messages', () => import('./messages-tab.tsx')),
    screen('rehearsal', () => import('./rehearsal/rehearsal-tab.tsx')),
    screen('history', () => import('./history-tab.tsx')),
  ]),
];
