// Mails to begin from. They take their look from the brand, and need no picture to look whole.
import { literal } from '../content/pieces.ts';
import type { Settings } from '../settings/settings.ts';
import type { BlockInput } from './block.ts';

export interface MailStarter {
  readonly slug: string;
  readonly name: string;
  readonly description: string;
  readonly detail: {
    readonly subject: string;
    readonly preheader: string;
    readonly blocks: readonly BlockInput[];
  };
}

interface Shop {
  /** Both are Liquid. */
  readonly name: string | undefined;
  /** Empty while the account names no site, so that a check asks for each link. */
  readonly url: string;
}

export const GREETING = "Hello {{ firstName | strip | default: 'there' }},";

export function paragraphs(...texts: string[]) {
  return { type: 'text', html: texts.map((text) => `<p>${text}</p>`).join('') } as const;
}

export function linkOr(variable: string, fallback: string): string {
  return `{% if ${variable} != blank %}{{ ${variable} }}{% else %}${fallback}{% endif %}`;
}

const centred = <Block extends object>(block: Block) => ({ ...block, align: 'center' as const });
const heading = (text: string, level: 1 | 2 | 3 = 1) => ({ type: 'heading', text, level }) as const;
const button = (label: string, url: string) => ({ type: 'button', label, url }) as const;
const point = (title: string, text: string) => [
  centred(heading(title, 3)),
  centred(paragraphs(text)),
];

const welcome = ({ name, url }: Shop): MailStarter => ({
  slug: 'welcome',
  name: 'Welcome',
  description: 'Greets a new subscriber, and shows what others buy.',
  detail: {
    subject: name ? `Welcome to ${name}` : 'Welcome, and thank you',
    preheader: 'Here is what to expect from us.',
    blocks: [
      centred(heading("We're glad you're here")),
      centred(paragraphs(`${GREETING} and thank you for signing up. This is what you can expect.`)),
      {
        type: 'columns',
        columns: [
          point('First look', 'See new things as they arrive.'),
          point('Good ideas', 'Tips for getting more from them.'),
          point('No noise', 'We write when it is worth it.'),
        ],
      },
      button('Have a look around', url),
      { type: 'products', strategy: 'bestsellers', count: 2, heading: 'A good place to start' },
    ],
  },
});

const newsletter = ({ name, url }: Shop): MailStarter => ({
  slug: 'newsletter',
  name: 'Newsletter',
  description: 'A lead story, two short ones, and products for each reader.',
  detail: {
    subject: name ? `The latest from ${name}` : 'The latest from us',
    preheader: 'What is new, and what is coming.',
    blocks: [
      heading('What we have been up to'),
      paragraphs(
        GREETING,
        'There is plenty to tell since we last wrote. Here is the short version.',
      ),
      { ...button('Read the whole story', url), align: 'left' },
      { type: 'divider' },
      {
        type: 'columns',
        columns: [
          [
            heading('Just in', 3),
            paragraphs('The newest things on our shelves, and why we chose them.'),
          ],
          [
            heading('Coming up', 3),
            paragraphs('A first look at what we are working on for next month.'),
          ],
        ],
      },
      { type: 'products', count: 2, heading: 'Picked for you' },
    ],
  },
});

const offer = ({ url }: Shop): MailStarter => ({
  slug: 'offer',
  name: 'Offer with a code',
  description: 'Gives each reader a code of their own, from a pool that you choose.',
  detail: {
    subject: 'A little something, just for you',
    preheader: 'Your own code is inside.',
    blocks: [
      centred(heading('This one is on us')),
      centred(paragraphs(`${GREETING} here is a code to say thank you. It is yours alone.`)),
      { type: 'coupon', caption: 'Enter it at the checkout' },
      button('Use my code', url),
      { type: 'products', count: 4, heading: 'You might like' },
    ],
  },
});

const showcase = ({ url }: Shop): MailStarter => ({
  slug: 'products',
  name: 'Product picks',
  description: 'Six products in stock, chosen for each reader.',
  detail: {
    subject: 'We picked these for you',
    preheader: 'A few things that we think you will like.',
    blocks: [
      centred(heading('Picked for you')),
      centred(paragraphs(`${GREETING} we went through the shop with you in mind.`)),
      { type: 'products', count: 6 },
      button('See everything', url),
    ],
  },
});

const cart = ({ url }: Shop): MailStarter => ({
  slug: 'cart',
  name: 'Cart reminder',
  description: "A cart's lines, a way back to it, and what goes with them.",
  detail: {
    subject: 'You left something in your cart',
    preheader: 'Pick up where you stopped.',
    blocks: [
      heading('Still thinking it over?'),
      paragraphs(GREETING, 'You left before checking out. You can pick up where you stopped.'),
      { type: 'lines', source: 'cart', totalLabel: '' },
      button('Finish your order', linkOr('cartUrl', url)),
      { type: 'products', strategy: 'boughtTogether', count: 2, heading: 'Goes well with it' },
    ],
  },
});

const order = ({ url }: Shop): MailStarter => ({
  slug: 'order',
  name: 'Order confirmation',
  description: "An order's lines and total, for a journey that a purchase starts.",
  detail: {
    subject: 'Thank you for your order',
    preheader: 'Here is what you ordered.',
    blocks: [
      heading('Thank you for your order'),
      paragraphs(GREETING, 'We have received your order, and are getting it ready.'),
      { type: 'lines', source: 'order' },
      { type: 'spacer', height: 12 },
      heading('Any questions?', 3),
      paragraphs('Reply to this mail, and we will help.'),
      { ...button('Visit the shop', url), align: 'left' },
    ],
  },
});

export function mailStarters({ brand, sites }: Settings): MailStarter[] {
  const url = brand.url ?? (sites[0] ? `https://${sites[0]}/` : '');
  const shop = { name: brand.name ? literal(brand.name) : undefined, url: literal(url) };
  return [welcome, newsletter, offer, showcase, cart, order].map((starter) => starter(shop));
}
