import type { Provider } from '../provider.ts';

export const mailchimp: Provider = {
  slug: 'mailchimp',
  name: 'Mailchimp',
  channel: 'email',
  modes: ['sync'],
};
