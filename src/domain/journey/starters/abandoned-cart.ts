import { button, mailStep } from './mail.ts';
import { days, hours, type Starter } from './starter.ts';

export const ABANDONED_CART: Starter = {
  id: 'abandoned_cart',
  name: 'Abandoned cart',
  description:
    'Reminds people of each cart after two hours, with what is in it. ' +
    'Buying one cart leaves the others.',
  needs: '"cart-add" and "purchase" events, with "cart.cartId" to keep carts apart.',

  define: (shop) => ({
    trigger: { event: { event: 'cart-add' } },
    key: 'cart.cartId',
    // Many shops send no cart id, or keep one for good. The gap spares whoever goes on adding.
    reentry: 'AFTER_EXIT',
    reentryGapSeconds: days(1),
    exitOn: [{ event: 'purchase', sameKey: true }],
    steps: [
      { id: 'pause', name: 'Give them time to buy', wait: { seconds: hours(2) } },
      mailStep(shop, 'reminder', 'Cart reminder', {
        subject: 'You left something in your cart',
        heading: 'Still thinking it over?',
        text: 'You left your cart before checking out. You can pick up where you stopped.',
        blocks: [
          { type: 'lines', source: 'cart', totalLabel: '' },
          button(shop, 'Finish your order', 'cartUrl'),
        ],
      }),
    ],
  }),
};
