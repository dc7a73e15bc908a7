import { screen } from '../shell/screen.ts';
import { PersonalScreens } from './personal-screens.tsx';

const PERSONAL = [
  screen('people', () => import('./people-screen.tsx')),
  screen('people/suppressions', () => import('./suppressions/suppressions-screen.tsx')),
  screen('people/:id', () => import('./profile/profile-layout.tsx'), [
    screen('', () => import('./profile/overview.tsx')),
    screen('timeline', () => import('./profile/timeline.tsx')),
    screen('journeys', () => import('./profile/runs.tsx')),
    screen('identity', () => import('./profile/identity.tsx')),
    screen('next', () => import('./profile/what-next.tsx')),
  ]),
];

export const PEOPLE_ROUTES = [
  { Component: PersonalScreens, children: PERSONAL },
  screen('people/erasures', () => import('./erasures-screen.tsx')),
  screen('people/erasures/:id', () => import('./erasure-screen.tsx')),
];
