import { screen } from '../shell/screen.ts';

export const SETTINGS_ROUTES = [
  screen('settings', () => import('./general-screen.tsx')),
  screen('settings/website', () => import('./website-screen.tsx')),
  screen('settings/brand', () => import('./brand/brand-screen.tsx')),
  screen('settings/layouts', () => import('../mail/parts/parts-screen.tsx')),
  screen('settings/layouts/new', () => import('../mail/parts/part-screen.tsx')),
  screen('settings/layouts/:id', () => import('../mail/parts/part-screen.tsx')),
  screen('settings/topics', () => import('./topics/topics-screen.tsx')),
  screen('settings/identity', () => import('./identity-screen.tsx')),
  screen('settings/fields', () => import('./computed/computed-fields-screen.tsx')),
  screen('settings/team', () => import('./team/team-screen.tsx')),
  screen('settings/keys', () => import('./keys/keys-screen.tsx')),
  screen('settings/explorer', () => import('./explorer/explorer-screen.tsx')),
];
