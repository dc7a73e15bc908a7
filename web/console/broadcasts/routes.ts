import { screen } from '../shell/screen.ts';

export const BROADCAST_ROUTES = [
  screen('broadcasts', () => import('./broadcasts-screen.tsx')),
  screen('broadcasts/new', () => import('./editor/new-broadcast-screen.tsx')),
  screen('broadcasts/:id', () => import('./broadcast-layout.tsx'), [
    screen('', () => import('./progress/progress-tab.tsx')),
    screen('edit', () => import('./editor/edit-broadcast.tsx')),
    screen('results', () => import('./results-tab.tsx')),
    screen('messages', () => import('./messages-tab.tsx')),
  ]),
];
