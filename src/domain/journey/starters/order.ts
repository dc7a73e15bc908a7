import { button, mailStep } from './mail.ts';
import { days, type Starter } from './starter.ts';

const ORDER =
  '{% if event.transaction.orderId != blank %}order {{ event.transaction.orderId }}' +
  '{% else %}order{% endif %}';

export const ORDER_FOLLOW_UP: Starter = {
  id: 'order',
  name: 'Order confirmation and review',
  description:
    'Confirms each order with its lines, and asks for a review a week later, ' +
    'unless it was refunded or cancelled.',
  needs: '"purchase" and "refund" events from your server, with "transaction.orderId".',

  define: (shop) => ({
    trigger: { event: { event: 'purchase' } },
    key: 'transaction.orderId',
    exitOn: [
      { event: 'refund', sameKey: true },
      { event: 'purchase', filter: 'FILTER transaction.cancelled = true', sameKey: true },
    ],
    steps: [
      { id: 'lines', name: 'Let all lines arrive', wait: { seconds: 60 } },
      mailStep(shop, 'confirmation', 'Confirmation', {
        transactional: true,
        subject: `We have your ${ORDER}`,
        heading: 'Thank you for your order',
        text: `We have received your ${ORDER}.`,
        blocks: [{ type: 'lines' }],
      }),
      { id: 'week', name: 'Let them try it', wait: { seconds: days(7) } },
      mailStep(shop, 'review', 'Review request', {
        subject: `How was your ${ORDER}?`,
        heading: 'What do you think?',
        text: `We hope that you are happy with your ${ORDER}. A short review helps others to choose.`,
        blocks: [
          { type: 'lines', totalLabel: '', linkLabel: 'Review' },
          button(shop, 'Write a review', 'event.item.url'),
        ],
      }),
    ],
  }),
};
