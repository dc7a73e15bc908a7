// A whole MJML document from a mail's blocks.
import { type Placed, placeWithin } from './arrangement.ts';
import type { BlockOf } from './block.ts';
import { FONTS } from './brand.ts';
import {
  cardSection,
  column,
  element,
  fixedText,
  inHtml,
  type Look,
  onlyIf,
  withLineBreaks,
} from './markup.ts';
import { CONTENT_WIDTH, narrowMarkup, placeholder } from './narrow-markup.ts';
import { DARK } from './palette.ts';
import { linesMarkup, productsMarkup } from './product-markup.ts';

const COLUMN_GAP = 24;

/** Where a block's MJML goes. Neighbours in the column share a section, which keeps the mail small. */
interface Drawn {
  readonly zone: 'column' | 'card' | 'page';
  readonly mjml: string;
}

export function documentOf(arrangement: readonly Placed[], look: Look, subject: string): string {
  const drawn = arrangement.map((placed) => {
    const { zone, mjml } = draw(placed, look);
    return { zone, mjml: shownTo(placed.audienceIds, mjml) };
  });

  const cards = runsOf(drawn, ({ zone }) => zone === 'page').map((run) => {
    if (run[0]?.zone === 'page') return joined(run);
    const rows = runsOf(run, ({ zone }) => zone === 'column').map((row) =>
      row[0]?.zone === 'column' ? cardSection(column(joined(row))) : joined(row),
    );
    return cardEdge('10px 10px 0 0') + rows.join('') + cardEdge('0 0 10px 10px');
  });

  const attributes = { 'background-color': look.palette.page, 'css-class': 'page' };
  const body = element('mj-body', attributes, cards.join(''));
  return element('mjml', {}, headOf(look, subject) + body);
}

function runsOf(all: readonly Drawn[], sideOf: (drawn: Drawn) => boolean): Drawn[][] {
  const runs: Drawn[][] = [];
  for (const drawn of all) {
    const last = runs.at(-1);
    if (last?.[0] && sideOf(last[0]) === sideOf(drawn)) last.push(drawn);
    else runs.push([drawn]);
  }
  return runs;
}

function joined(run: readonly Drawn[]): string {
  return run.map(({ mjml }) => mjml).join('');
}

function shownTo(audienceIds: readonly string[], mjml: string): string {
  return onlyIf(audienceIds.map((id) => `baton.audiences contains '${id}'`).join(' and '), mjml);
}

function cardEdge(radius: string): string {
  const attributes = { 'css-class': 'card', padding: '12px 0', 'border-radius': radius };
  return element('mj-section', attributes);
}

export function draw(placed: Placed, look: Look, width = CONTENT_WIDTH): Drawn {
  const { block, id } = placed;
  const className = look.isEditing && id ? `block-${id}` : undefined;

  switch (block.type) {
    case 'logo':
      return { zone: 'page', mjml: pageSection(logo(block, look), className) };
    case 'footer':
      return { zone: 'page', mjml: pageSection(footer(block, look), className) };
    case 'lines':
      return { zone: 'card', mjml: linesMarkup(block, look, className) };
    case 'products':
      return { zone: 'card', mjml: productsMarkup(block, look, className) };
    case 'columns':
      return { zone: 'card', mjml: cardSection(columns(placed, block, look), className) };
    case 'snippet':
    case 'content': {
      const words = block.type === 'content' ? "The mail's own blocks" : 'Choose a snippet';
      return { zone: 'column', mjml: look.isEditing ? placeholder(words, look, className) : '' };
    }
    default:
      return { zone: 'column', mjml: narrowMarkup(block, look, width, className) };
  }
}

function columns(parent: Placed, block: BlockOf<'columns'>, look: Look): string {
  const width = (CONTENT_WIDTH + COLUMN_GAP) / block.columns.length - COLUMN_GAP;
  const empty = look.isEditing ? placeholder('Empty column', look) : '';

  const drawn = block.columns.map((blocks) => {
    const inner = blocks.map((each) =>
      shownTo(
        each.audience ? [each.audience] : [],
        draw(placeWithin(parent, each), look, width).mjml,
      ),
    );
    return column(inner.join('') || empty);
  });
  return drawn.join('');
}

function pageSection(content: string, className?: string): string {
  const attributes = { 'css-class': className, 'background-color': 'transparent' };
  return element('mj-section', { ...attributes, padding: '14px 28px' }, column(content));
}

function logo({ align }: BlockOf<'logo'>, { brand, palette }: Look): string {
  const name = fixedText(brand.name ?? '');
  const href = brand.url ? fixedText(brand.url) : undefined;
  if (brand.logo) {
    const picture = { src: fixedText(brand.logo), alt: name, width: '160px' };
    return element('mj-image', { ...picture, href, align, 'css-class': 'logo' });
  }
  if (!name) return '';

  const style = `color:${palette.onPage};font-size:22px;font-weight:bold;text-decoration:none`;
  const words = element(href ? 'a' : 'span', { href, class: 'plain', style }, name);
  return element('mj-text', { align, 'css-class': 'words' }, words);
}

function footer(block: BlockOf<'footer'>, { brand, palette }: Look): string {
  const link = (variable: string, label: string) =>
    element('a', { href: `{{ ${variable} }}`, style: `color:${palette.quietOnPage}` }, label);
  const links = [
    link('unsubscribeUrl', inHtml(block.unsubscribeLabel) || 'Unsubscribe'),
    block.viewLabel.trim() && link('viewInBrowserUrl', inHtml(block.viewLabel)),
  ];
  const preferences =
    block.preferencesLabel.trim() && link('preferencesUrl', inHtml(block.preferencesLabel));
  const sender = [brand.name, ...(brand.postalAddress?.split(/\s*\n\s*/) ?? [])];

  const line = (html: string) => html && element('div', { style: 'margin:4px 0' }, html);
  const lines = [
    line(withLineBreaks(block.text)),
    line(fixedText(sender.filter(Boolean).join(', '))),
    `{% if viewInBrowserUrl %}${line(links.filter(Boolean).join(' &nbsp;·&nbsp; '))}{% endif %}`,
    `{% if preferencesUrl and baton.hasTopics %}${line(preferences)}{% endif %}`,
  ];
  const attributes = { align: 'center', color: palette.quietOnPage, 'font-size': '13px' };
  return element('mj-text', { ...attributes, 'css-class': 'quiet' }, lines.join(''));
}

function headOf({ brand, palette }: Look, subject: string): string {
  const words = { color: palette.text, 'font-size': '16px', 'line-height': '1.55' };
  const defaults = [
    element('mj-all', { 'font-family': FONTS[brand.font] }),
    element('mj-section', { 'background-color': palette.card, padding: '0 28px' }),
    element('mj-text', { ...words, padding: '8px 12px' }),
    element('mj-table', { ...words, padding: '8px 12px', role: 'presentation' }),
    element('mj-image', { padding: '10px 12px', 'border-radius': '8px' }),
    element('mj-divider', {
      padding: '16px 12px',
      'border-width': '1px',
      'border-color': palette.line,
    }),
    element('mj-button', {
      'background-color': palette.button,
      color: palette.onButton,
      'font-size': '16px',
      'font-weight': 'bold',
      'border-radius': '8px',
      'inner-padding': '14px 28px',
      padding: '14px 12px',
    }),
  ];

  const styles = `
    .words { overflow-wrap: anywhere }
    .logo img { max-height: 72px; object-fit: contain }
    .words li p { margin: 2px 0 !important }
    @media (max-width: 479px) {
      .card > table > tbody > tr > td { padding-left: 10px !important; padding-right: 10px !important }
    }`;
  // In a sheet of its own, since Gmail drops a whole sheet for one rule that it does not know.
  const inDark = `
    @media (prefers-color-scheme: dark) {
      .page, .page > div { background: ${DARK.page} !important }
      .card, .card > table { background: ${DARK.card} !important }
      .words > div, .words > table, .words a.plain, .words span.plain { color: ${DARK.text} !important }
      .words a { color: ${palette.linkInDark} !important }
      .quiet, .quiet > div, .quiet a { color: ${DARK.quiet} !important }
      .rule p, .lines td { border-color: ${DARK.line} !important }
      .coupon { border-color: ${palette.linkInDark} !important }
      .button a { box-shadow: inset 0 0 0 1px #ffffff55 }
      .logo img { background: ${palette.page}; box-shadow: 0 0 0 6px ${palette.page} }
    }`;

  return element(
    'mj-head',
    {},
    element('mj-title', {}, inHtml(subject)) +
      element('mj-attributes', {}, defaults.join('')) +
      element('mj-style', {}, styles) +
      element(
        'mj-raw',
        {},
        `<meta name="color-scheme" content="light dark"><style>${inDark}</style>`,
      ),
  );
}
