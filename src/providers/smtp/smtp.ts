import type { Provider } from '../provider.ts';

export const smtp: Provider = {
  slug: 'smtp',
  name: 'SMTP',
  channel: 'email',
  modes: ['send'],
};
