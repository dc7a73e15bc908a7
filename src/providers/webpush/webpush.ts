import type { Provider } from '../provider.ts';

export const webpush: Provider = {
  slug: 'webpush',
  name: 'Web Push',
  channel: 'push',
  modes: ['send'],
};
