import type { Provider } from '../provider.ts';

export const meta: Provider = {
  slug: 'meta',
  name: 'Meta',
  channel: 'ads',
  modes: ['sync'],
};
