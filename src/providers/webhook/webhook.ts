import type { Provider } from '../provider.ts';

export const webhook: Provider = {
  slug: 'webhook',
  name: 'Webhook',
  channel: 'webhook',
  modes: ['send', 'sync'],
};
