// The MJML of each block that fits in a column.
import { withStyles } from '../content/html-links.ts';
import { Masked } from '../content/pieces.ts';
import type { BlockOf, NarrowBlock } from './block.ts';
import { UNTRACKED } from './links.ts';
import { classNames, element, inHtml, type Look, withLineBreaks } from './markup.ts';

const HEADING_SIZES = { 1: 28, 2: 22, 3: 18 };
export const CONTENT_WIDTH = 520;

const PLACEHOLDERS: Partial<Record<NarrowBlock['type'], string>> = {
  heading: 'Write a heading',
  text: 'Write some text',
  picture: 'Choose a picture',
  button: 'Label the button',
  social: 'Add your links',
  html: 'Paste your HTML',
  coupon: 'Choose a pool of codes',
};

/** It has nothing to show, and is left out. */
export function isEmpty(block: NarrowBlock): boolean {
  switch (block.type) {
    case 'heading':
      return !block.text.trim();
    case 'text':
      return !block.html.replace(/<\/?p>|<br\s*\/?>/g, '').trim();
    case 'html':
      return !block.html.trim();
    case 'picture':
      return !block.image.trim();
    case 'button':
      return !block.label.trim();
    case 'social':
      return block.links.every(({ label }) => !label.trim());
    case 'coupon':
      return !block.pool;
    default:
      return false;
  }
}

export function placeholder(words: string, { palette }: Look, className?: string): string {
  const style = `padding:20px;border:1px dashed ${palette.quiet};border-radius:6px`;
  const attributes = { 'css-class': classNames('quiet', className), color: palette.quiet };
  return element('mj-text', { ...attributes, align: 'center' }, element('div', { style }, words));
}

/** `width` is that of its column's content, in pixels. */
export function narrowMarkup(block: NarrowBlock, look: Look, width: number, className?: string) {
  if (isEmpty(block)) {
    return look.isEditing ? placeholder(PLACEHOLDERS[block.type] ?? '', look, className) : '';
  }

  const { palette } = look;
  const own = { 'css-class': className, align: 'align' in block ? block.align : undefined };
  const words = { ...own, 'css-class': classNames('words', className) };

  switch (block.type) {
    case 'heading': {
      const style = `margin:0;font-size:${HEADING_SIZES[block.level]}px;line-height:1.25`;
      const heading = element(`h${block.level}`, { style }, withLineBreaks(block.text));
      return element('mj-text', { ...words, 'padding-top': '14px' }, heading);
    }
    case 'text':
      return element('mj-text', { ...words, padding: '2px 12px' }, styled(block.html, look));
    case 'html':
      return element('mj-text', words, block.html);
    case 'picture':
      return element('mj-image', {
        ...own,
        src: inHtml(block.image),
        alt: inHtml(block.alt) || undefined,
        href: inHtml(block.url) || undefined,
        rel: block.untracked && UNTRACKED,
        width: block.widthPercent < 100 && `${Math.round((width * block.widthPercent) / 100)}px`,
      });
    case 'button': {
      const link = { href: inHtml(block.url), rel: block.untracked && UNTRACKED };
      const attributes = { ...own, ...link, 'css-class': classNames('button', className) };
      return element('mj-button', attributes, inHtml(block.label));
    }
    case 'divider':
      return element('mj-divider', { 'css-class': classNames('rule', className) });
    case 'spacer':
      return element('mj-spacer', { 'css-class': className, height: `${block.height}px` });
    case 'social': {
      const style = `color:${palette.link};font-weight:bold;text-decoration:none`;
      const links = block.links
        .filter(({ label }) => label.trim())
        .map(({ label, url }) => element('a', { href: inHtml(url), style }, inHtml(label)));
      return element('mj-text', { ...words, 'font-size': '14px' }, links.join(' &nbsp;·&nbsp; '));
    }
    case 'coupon':
      return element('mj-text', { ...words, align: 'center' }, coupon(block, look));
  }
}

/** Many mail programs read no style sheet, so rich text carries its styles. */
function styled(html: string, { palette }: Look): string {
  const styles = new Map([
    ['p', 'margin:8px 0'],
    ['ul', 'margin:8px 0;padding-left:24px'],
    ['ol', 'margin:8px 0;padding-left:24px'],
    ['a', `color:${palette.link}`],
  ]);
  const masked = new Masked(html);
  // An empty paragraph is a blank line in an editor, and has no height in a mail.
  return masked.restore(withStyles(masked.text.replaceAll('<p></p>', '<p><br></p>'), styles));
}

function coupon({ pool, caption }: BlockOf<'coupon'>, { palette }: Look): string {
  const box = `padding:18px;border:2px dashed ${palette.link};border-radius:8px`;
  const code = 'font-family:Menlo,Consolas,monospace;font-size:24px;font-weight:bold';
  const lines = [
    caption.trim() && element('div', { style: 'font-size:14px' }, withLineBreaks(caption)),
    element('div', { style: code }, `{% coupon '${pool}' %}`),
  ];
  return element('div', { class: 'coupon', style: box }, lines.join(''));
}
