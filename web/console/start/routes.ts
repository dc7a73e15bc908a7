import { screen } from '../shell/screen.ts';

export const START_ROUTES = [
  screen('start', () => import('./start-screen.tsx')),
  screen('start/import', () => import('./import/import-screen.tsx')),
  screen('start/sources', () => import('./sources/sources-screen.tsx')),
  screen('start/sources/new', () => import('./sources/edit-source-screen.tsx')),
  screen('start/sources/:id', () => import('./sources/source-screen.tsx')),
  screen('start/sources/:id/edit', () => import('./sources/edit-source-screen.tsx')),
  screen('start/products', () => import('./products/products-screen.tsx')),
  screen('start/coupons', () => import('../coupons/pools-screen.tsx')),
  screen('start/coupons/:id', () => import('../coupons/pool-screen.tsx')),
];
