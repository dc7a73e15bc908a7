// The starters' mails. What comes out is ordinary blocks, for an editor to change.
import { literal } from '../../content/pieces.ts';
import type { BlockInput } from '../../mail/block.ts';
import { GREETING, linkOr, paragraphs } from '../../mail/starters.ts';
import type { StepInput } from '../step-input.ts';
import type { Shop } from './shop.ts';

interface Mail {
  readonly subject: string;
  readonly heading: string;
  /** Rich text, after the greeting. */
  readonly text: string;
  readonly blocks: readonly BlockInput[];
  /** Nobody can unsubscribe from it, and it goes without consent. */
  readonly transactional?: boolean;
}

export function mailStep(shop: Shop, id: string, name: string, mail: Mail): StepInput {
  const { connection, sender, siteUrl } = shop;
  const from = Object.entries(sender).map(([key, text]) => [key, literal(text)]);
  const blocks = [
    { type: 'heading', text: mail.heading },
    paragraphs(GREETING, mail.text),
    ...mail.blocks,
  ];
  const vehicle = {
    provider: connection?.providerId ?? 'smtp',
    connection: connection?.id,
    detail: {
      subject: mail.subject,
      blocks,
      ...Object.fromEntries(from),
      ...(siteUrl && { siteUrl }),
    },
  };
  return { id, name, send: { vehicle, transactional: mail.transactional } };
}

/** It leads to the link in `variable` if there is one, and else to the shop. */
export function button(shop: Shop, label: string, variable?: string): BlockInput {
  const home = literal(shop.url.href);
  return { type: 'button', label, url: variable ? linkOr(variable, home) : home, align: 'left' };
}
