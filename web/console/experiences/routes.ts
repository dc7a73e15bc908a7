import { screen } from '../shell/screen.ts';

export const EXPERIENCE_ROUTES = [
  screen('experiences', () => import('./experiences-screen.tsx')),
  screen('experiences/new', () => import('./editor/new-experience-screen.tsx')),
  screen('experiences/:id', () => import('./experience-layout.tsx'), [
    screen('', () => import('./editor/edit-experience.tsx')),
    screen('results', () => import('../results/experience-results.tsx')),
    screen('messages', () => import('../results/sends.tsx')),
  ]),
];
