import type { Provider } from '../provider.ts';

export const web: Provider = {
  slug: 'web',
  name: 'Web',
  channel: 'web',
  modes: ['show'],
};
