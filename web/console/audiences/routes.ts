import { screen } from '../shell/screen.ts';

export const AUDIENCE_ROUTES = [
  screen('audiences', () => import('./list/audiences-screen.tsx')),
  screen('audiences/new', () => import('./builder/new-audience-screen.tsx')),
  screen('audiences/new/lookalike', () => import('./lookalike/new-lookalike-screen.tsx')),
  screen('audiences/:id/edit', () => import('./builder/edit-audience-screen.tsx')),
  screen('audiences/:id', () => import('./summary/audience-layout.tsx'), [
    screen('', () => import('./summary/metrics.tsx')),
    screen('details', () => import('./summary/details.tsx')),
    screen('model', () => import('./lookalike/model.tsx')),
    screen('characteristics', () => import('./summary/characteristics.tsx')),
    screen('overlap', () => import('./summary/overlap.tsx')),
    screen('backtest', () => import('./summary/backtest-tab.tsx')),
    screen('logs', () => import('./summary/logs.tsx')),
  ]),
];
