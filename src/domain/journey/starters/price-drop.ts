import { button, mailStep } from './mail.ts';
import { days, hours, type Starter } from './starter.ts';

const PRODUCT = "{{ event.item.name | default: 'Something you looked at' }}";
const PRICE = '{{ event.item.value | money }}';

export const PRICE_DROP: Starter = {
  id: 'price_drop',
  name: 'Price drop',
  description:
    'Tells those who viewed a product, or had it in their cart, when it gets at least 10% cheaper.',
  needs: 'Products with their prices, and "view" or "cart-add" events with "item.sku".',

  define: (shop) => ({
    trigger: { product: { change: 'PRICE_DROP', minDropPercent: 10 } },
    reentry: 'AFTER_EXIT',
    reentryGapSeconds: days(3),
    steps: [
      { id: 'settle', name: 'Leave time to mend a wrong price', wait: { seconds: hours(1) } },
      mailStep(shop, 'news', 'Price drop', {
        subject: `${PRODUCT} is now ${PRICE}`,
        heading: 'The price has dropped',
        text: `This was {{ event.oldPrice | money }}, and is now ${PRICE}.`,
        blocks: [{ type: 'lines', totalLabel: '' }, button(shop, 'Take a look', 'event.item.url')],
      }),
    ],
  }),
};
