import { z } from 'zod';
import type { Provider } from '../provider.ts';

export const web: Provider = {
  slug: 'web',
  name: 'Web',
  channel: 'web',
  modes: ['show'],
  // Whoever shows the experience gives its detail a meaning, so any object will do.
  show: { detail: z.looseObject({}) },
};
