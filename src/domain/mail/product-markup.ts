// The MJML of the blocks that list products. Their own variables start with an underscore, so
// that they hide no field.
import type { BlockOf } from './block.ts';
import { cardSection, column, element, inHtml, type Look, raw } from './markup.ts';

const LINES = {
  order: {
    items: 'event.items',
    total: 'event.transaction.total',
    currency: 'event.transaction.currency',
  },
  cart: { items: 'cart.items', total: undefined, currency: 'nil' },
  data: { items: 'data.items', total: 'data.total', currency: 'data.currency' },
};

/**
 * `cartValue` lacks the prices that the catalogue fills in, so a cart's total is that of the lines
 * shown. There is none unless each has a price, and all in one currency.
 */
const SUM = {
  start: '{% assign _sum = 0 %}{% assign _sumUnit = nil %}',
  add:
    '{% assign _unit = 0 | money: _currency %}{% assign _sumUnit = _sumUnit | default: _unit %}' +
    '{% if _sum and _price and _unit == _sumUnit %}' +
    '{% assign _sum = _price | times: _quantity | plus: _sum %}' +
    '{% else %}{% assign _sum = nil %}{% endif %}',
};

const SAMPLE_NOTE = 'Samples. Each person sees their own here, or nothing.';

/** In an editor, an empty list gives way to samples that say what they are. */
function orSamples(variable: string, samples: string, { isEditing, palette }: Look): string {
  if (!isEditing) return '';
  const attributes = { 'css-class': 'quiet', color: palette.quiet, 'font-size': '12px' };
  const note = cardSection(column(element('mj-text', attributes, SAMPLE_NOTE)));
  const swap = `{% unless ${variable}.size > 0 %}{% assign ${variable} = ${samples} %}`;
  return raw(swap) + note + raw('{% endunless %}');
}

function linked(variable: string, content: string, style?: string): string {
  const link = element('a', { href: `{{ ${variable}.url }}`, class: 'plain', style }, content);
  return `{% if ${variable}.url != blank %}${link}{% else %}${content}{% endif %}`;
}

export function linesMarkup(block: BlockOf<'lines'>, look: Look, className?: string): string {
  const { items, total, currency } = LINES[block.source];
  const { palette } = look;
  const style = `padding:12px 0;border-bottom:1px solid ${palette.line}`;
  const amountStyle = 'padding-left:12px;white-space:nowrap';

  const picture =
    '{% if _line.image != blank %}<img src="{{ _line.image }}" alt="" width="64" ' +
    'style="display:block;margin-right:14px;border-radius:6px">{% endif %}';
  const name = "{{ _line.name | default: _line.sku | default: _line.itemId | default: 'Item' }}";
  const title = linked('_line', name, `color:${palette.text}`);
  const quantity = '{% if _quantity != 1 %} &times;&nbsp;{{ _quantity }}{% endif %}';
  const amount = '{% if _price %}{{ _price | times: _quantity | money: _currency }}{% endif %}';
  const link = element(
    'a',
    { href: '{{ _line.url }}', style: `color:${palette.link};font-weight:bold` },
    inHtml(block.linkLabel),
  );
  const last = block.linkLabel.trim() ? `{% if _line.url != blank %}${link}{% endif %}` : amount;
  const row = element(
    'tr',
    {},
    element('td', { width: 1, style }, picture) +
      element('td', { style }, title + quantity) +
      element('td', { align: 'right', style: `${style};${amountStyle}` }, last),
  );
  const { start = '', add = '' } = total ? {} : SUM;
  const rows =
    start +
    '{% for _line in _lines %}{% assign _quantity = _line.quantity | default: 1 %}' +
    '{% assign _price = _line.value | default: _line.price %}' +
    `{% assign _currency = _line.currency | default: ${currency} %}${add}${row}{% endfor %}`;

  const bold = 'padding-top:12px;font-weight:bold';
  const sum = total ? `{{ ${total} | money: ${currency} }}` : '{{ _sum | money: _currency }}';
  const totalRow = element(
    'tr',
    {},
    element('td', { colspan: 2, style: bold }, inHtml(block.totalLabel)) +
      element('td', { align: 'right', style: `${bold};${amountStyle}` }, sum),
  );
  const end = block.totalLabel.trim() && `{% if ${total ?? '_sum'} %}${totalRow}{% endif %}`;

  const table = element('mj-table', { 'css-class': 'words lines' }, rows + end);
  return (
    raw(`{% assign _lines = ${items} %}`) +
    orSamples('_lines', 'baton.samples | slice: 0, 2', look) +
    raw('{% if _lines.size > 0 %}') +
    cardSection(column(table), className) +
    raw('{% endif %}')
  );
}

/** Two to a row, on a phone too. */
export function productsMarkup(block: BlockOf<'products'>, look: Look, className?: string) {
  const first = (list: string) => `${list} | slice: 0, ${block.count}`;
  const style = 'margin:0;font-size:22px;line-height:1.25';
  const heading = element(
    'mj-text',
    { 'css-class': 'words', align: 'center', 'padding-top': '20px' },
    element('h2', { style }, inHtml(block.heading)),
  );
  const pair = element('mj-group', {}, productCard('_left', look) + productCard('_right', look));
  const eachPair =
    '{% for _left in _products %}{% assign _isLeft = forloop.index | modulo: 2 %}' +
    '{% if _isLeft == 1 %}{% assign _right = _products | slice: forloop.index, 1 | first %}';

  return (
    raw(`{% assign _products = ${first(`baton.recommended.${block.strategy}`)} %}`) +
    orSamples('_products', first('baton.samples'), look) +
    raw('{% if _products.size > 0 %}') +
    (block.heading.trim() && cardSection(column(heading), className)) +
    raw(eachPair) +
    cardSection(pair, className) +
    raw('{% endif %}{% endfor %}{% endif %}')
  );
}

function productCard(product: string, { palette }: Look): string {
  const picture =
    `{% if ${product}.image != blank %}<img src="{{ ${product}.image }}" alt="" width="248" ` +
    'style="display:block;width:100%;aspect-ratio:1;object-fit:contain;margin-bottom:8px;border-radius:8px">{% endif %}';
  const style = `color:${palette.text};font-weight:bold;text-decoration:none`;
  const price = element(
    'div',
    { class: 'quiet', style: `color:${palette.quiet}` },
    `{{ ${product}.price | money: ${product}.currency }}`,
  );
  const card = linked(product, `${picture}{{ ${product}.title }}`, style) + price;
  const attributes = { 'css-class': 'words', align: 'center', 'font-size': '15px' };
  return column(element('mj-text', attributes, `{% if ${product} %}${card}{% endif %}`));
}
