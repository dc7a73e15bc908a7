import { screen } from '../shell/screen.ts';

export const CAMPAIGN_ROUTES = [
  screen('campaigns', () => import('./list/campaigns-screen.tsx')),
  screen('campaigns/new', () => import('./form/new-campaign-screen.tsx')),
  screen('campaigns/:id', () => import('./campaign-layout.tsx'), [
    screen('', () => import('./board/board.tsx')),
    screen('results', () => import('../results/campaign-results.tsx')),
    screen('settings', () => import('./form/campaign-settings.tsx')),
  ]),
  screen('candidates', () => import('./candidates-screen.tsx')),
  screen('templates', () => import('./templates/templates-screen.tsx')),
];
