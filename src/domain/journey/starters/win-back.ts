import { literal } from '../../content/pieces.ts';
import { button, mailStep } from './mail.ts';
import { days, type Starter } from './starter.ts';

export const WIN_BACK: Starter<'overdue' | 'ordered'> = {
  id: 'win_back',
  name: 'Win-back',
  description:
    'Writes twice to customers whose next order is overdue, until they order. ' +
    'One in ten is held out, to measure the lift.',
  needs: 'Two or more dated orders of a person, sent or imported.',

  audiences: {
    // Two orders in one afternoon would otherwise make the third overdue by the evening.
    overdue: {
      name: 'Overdue for an order',
      description: 'Their usual time between orders has passed, and at least a week.',
      filter: 'FILTER AND (nextOrderDue < "now+0s", lastPurchase < "now-7d")',
    },
    ordered: {
      name: 'Ordered in the last week',
      description: 'Placed an order in the last seven days.',
      filter: 'FILTER lastPurchase > "now-7d"',
    },
  },

  define: (shop, { overdue, ordered }) => ({
    trigger: { audience: overdue },
    reentry: 'AFTER_EXIT',
    reentryGapSeconds: days(30),
    goal: ordered,
    holdoutPercent: 10,
    steps: [
      { id: 'morning', name: 'Wait for their morning', wait: { until: '10:00' } },
      mailStep(shop, 'nudge', 'Time for another order?', {
        subject: 'Time for another order?',
        heading: 'It has been a while',
        text: 'If you are running low, or would like something new, we are here.',
        blocks: [button(shop, 'Visit the shop')],
      }),
      { id: 'week', name: 'Give them time to order', wait: { seconds: days(7) } },
      mailStep(shop, 'last_call', 'We miss you', {
        subject: `We miss you at ${literal(shop.name)}`,
        heading: 'We would love to see you again',
        text: 'Thank you for your orders so far. Come and see what has changed since your last one.',
        blocks: [button(shop, 'See what is new')],
      }),
    ],
  }),
};
