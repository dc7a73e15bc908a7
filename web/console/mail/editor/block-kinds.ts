import {
  Code,
  Columns2,
  Heading,
  Image,
  type LucideIcon,
  Minus,
  MousePointerClick,
  MoveVertical,
  PanelBottom,
  Puzzle,
  ReceiptText,
  Share2,
  ShoppingBag,
  SquareDashed,
  Stamp,
  Text,
  TicketPercent,
} from 'lucide-react';
import type { MessageScope } from '../../forms/personal/scope.ts';
import type { BlockType } from './blocks.ts';

export const BLOCK_ICONS: Readonly<Record<BlockType, LucideIcon>> = {
  heading: Heading,
  text: Text,
  picture: Image,
  button: MousePointerClick,
  columns: Columns2,
  divider: Minus,
  spacer: MoveVertical,
  social: Share2,
  products: ShoppingBag,
  lines: ReceiptText,
  coupon: TicketPercent,
  logo: Stamp,
  footer: PanelBottom,
  snippet: Puzzle,
  html: Code,
  content: SquareDashed,
};

/** What a block is added with, beside its defaults. None holds words that could go out by mistake. */
export function firstSettings(type: BlockType, { journey, data }: MessageScope): object {
  if (type === 'lines' && !journey) return { source: data ? 'data' : 'cart' };
  return type === 'social' ? { links: [{ label: 'Instagram', url: '' }] } : {};
}
