import { screen } from '../shell/screen.ts';

export const TRANSACTIONAL_ROUTES = [
  screen('transactional', () => import('./transactional-screen.tsx')),
  screen('transactional/new', () => import('./new-message-screen.tsx')),
  screen('transactional/:id', () => import('./message-layout.tsx'), [
    screen('', () => import('./edit-message.tsx')),
    screen('results', () => import('./results-tab.tsx')),
    screen('messages', () => import('../results/sends.tsx')),
  ]),
];
