import { button, mailStep } from './mail.ts';
import type { Starter } from './starter.ts';

const PRODUCT = "{{ event.item.name | default: 'Something you looked at' }}";

export const BACK_IN_STOCK: Starter = {
  id: 'back_in_stock',
  name: 'Back in stock',
  description:
    'Tells those who viewed a product, or had it in their cart, that it can be bought again.',
  needs: 'Products with their stock, and "view" or "cart-add" events with "item.sku".',

  define: (shop) => ({
    trigger: { product: { change: 'BACK_IN_STOCK' } },
    reentry: 'AFTER_EXIT',
    steps: [
      { id: 'settle', name: 'See that it stays in stock', wait: { seconds: 15 * 60 } },
      mailStep(shop, 'news', 'Back in stock', {
        subject: `${PRODUCT} is back in stock`,
        heading: 'It is back',
        text: 'This was sold out, and now you can order it again.',
        blocks: [{ type: 'lines', totalLabel: '' }, button(shop, 'Take a look', 'event.item.url')],
      }),
    ],
  }),
};
