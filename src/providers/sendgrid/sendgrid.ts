import type { Provider } from '../provider.ts';

export const sendgrid: Provider = {
  slug: 'sendgrid',
  name: 'SendGrid',
  channel: 'email',
  modes: ['send', 'sync'],
};
