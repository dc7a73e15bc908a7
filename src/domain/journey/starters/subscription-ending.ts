import { button, mailStep } from './mail.ts';
import type { Starter } from './starter.ts';

const END = "{{ subscription.endDate | date: '%B %-d' }}";

export const SUBSCRIPTION_ENDING: Starter = {
  id: 'subscription_ending',
  name: 'Subscription ending',
  description: 'Reminds people a week before their subscription ends. It follows a changed date.',
  needs: '"subscription.endDate" in any event, and again whenever it changes.',

  define: (shop) => ({
    trigger: { date: { field: 'subscription.endDate', offsetDays: -7, at: '09:00' } },
    steps: [
      mailStep(shop, 'reminder', 'Renewal reminder', {
        subject: `Your subscription ends on ${END}`,
        heading: 'Your subscription ends soon',
        text: `Your subscription runs until <strong>${END}</strong>. Renew before then to go on without a break.`,
        blocks: [button(shop, 'Renew')],
      }),
    ],
  }),
};
