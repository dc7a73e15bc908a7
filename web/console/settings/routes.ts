import { screen } from '../shell/screen.ts';

export const SETTINGS_ROUTES = [
  screen('settings', () => import('./general-screen.tsx')),
  screen('settings/website', () => import('./website-screen.tsx')),
  screen('settings/identity', () => import('./identity-screen.tsx')),
  screen('settings/fields', () => import('./computed/computed-fields-screen.tsx')),
  screen('settings/keys', () => import('./keys/keys-screen.tsx')),
  screen('settings/explorer', () => import('./explorer/explorer-screen.tsx')),
];
