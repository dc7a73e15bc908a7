// The starters' mails. What comes out is an ordinary template, laid out for an editor to change.
import { escapeHtml } from '../../content/escape.ts';
import type { StepInput } from '../step-input.ts';
import type { Shop } from './shop.ts';

const INK = '#1f2933';
const GREY = '#616e7c';
const CELL = 'padding:12px 0;border-bottom:1px solid #e4e7eb';

interface Mail {
  readonly subject: string;
  readonly heading: string;
  /** HTML, after the greeting. */
  readonly body: readonly string[];
  /** Nobody can unsubscribe from it, and it goes without consent. */
  readonly transactional?: boolean;
}

/** Keeps Liquid from reading a shop's own words as a template. */
export function literal(text: string): string {
  return text.replace(/\{(?=[{%]|$)/g, '{{ "{" }}');
}

const inHtml = (text: string) => literal(escapeHtml(text));

export function mailStep(shop: Shop, id: string, name: string, mail: Mail): StepInput {
  const { connection, sender } = shop;
  const from = Object.entries(sender).map(([key, text]) => [key, literal(text)]);
  const detail = { subject: mail.subject, html: pageOf(shop, mail), ...Object.fromEntries(from) };
  const vehicle = {
    provider: connection?.providerId ?? 'smtp',
    connection: connection?.id,
    detail,
  };
  return { id, name, send: { vehicle, transactional: mail.transactional } };
}

function pageOf({ name, url }: Shop, { heading, body, transactional }: Mail): string {
  const link = (href: string, text: string) =>
    `<a href="${href}" style="color:${GREY}">${text}</a>`;
  const footer = [link(inHtml(url.href), inHtml(name))];
  if (!transactional) footer.push(link('{{ unsubscribeUrl }}', 'Unsubscribe'));

  return `<!doctype html>
<html lang="en">
<head><meta name="viewport" content="width=device-width, initial-scale=1"></head>
<body style="margin:0;padding:16px;background:#f5f7fa;color:${INK};font:16px/1.5 Helvetica,Arial,sans-serif">
<div style="max-width:512px;margin:0 auto;padding:24px;background:#ffffff;border-radius:8px">
<p style="margin:0;color:${GREY};font-weight:bold">${inHtml(name)}</p>
<h1 style="margin:8px 0 16px;font-size:24px;line-height:1.25">${heading}</h1>
<p>Hello {{ firstName | strip | default: 'there' }},</p>
${body.join('\n')}
</div>
<p style="text-align:center;font-size:12px;color:${GREY}">${footer.join(' &middot; ')}</p>
</body>
</html>`;
}

/** Sets `variable` to a link. Events often give only a path, which leads nowhere from a mailbox. */
function assignLink({ url }: Shop, variable: string, value: string): string {
  return `{%- liquid
  assign ${variable} = ${value}
  assign start = ${variable} | slice: 0, 2
  if start == '//'
    assign ${variable} = ${variable} | prepend: 'https:'
  elsif start contains '/'
    assign ${variable} = ${variable} | prepend: '${url.origin}'
  endif
%}`;
}

/** It leads to the link in `variable` if there is one, and else to the shop. */
export function button(shop: Shop, label: string, variable?: string): string {
  const home = inHtml(shop.url.href);
  const href = variable ? `{% if link != blank %}{{ link }}{% else %}${home}{% endif %}` : home;
  const look = `display:inline-block;padding:12px 24px;border-radius:6px;background:${INK};color:#ffffff;font-weight:bold;text-decoration:none`;
  const html = `<p style="margin:24px 0 0"><a href="${href}" style="${look}">${label}</a></p>`;
  return variable ? `${assignLink(shop, 'link', variable)}\n${html}` : html;
}

/** A row for each of `list`. `lastCell` may read `line`, `quantity` and `link`. */
export function lines(shop: Shop, list: string, lastCell: string): string {
  return `<table role="presentation" width="100%" style="border-collapse:collapse">
{%- for line in ${list} %}
${assignLink(shop, 'link', 'line.url')}
${assignLink(shop, 'picture', 'line.image')}
{%- assign quantity = line.quantity | default: 1 %}
{%- assign title = line.name | default: line.sku | default: line.itemId | default: 'Item' %}
<tr>
  <td width="1" style="${CELL}">{% if picture != blank %}<img src="{{ picture }}" alt="" width="64" style="display:block;margin-right:12px;border-radius:4px">{% endif %}</td>
  <td style="${CELL}">{% if link != blank %}<a href="{{ link }}" style="color:${INK}">{{ title }}</a>{% else %}{{ title }}{% endif %}{% if quantity != 1 %} &times;&nbsp;{{ quantity }}{% endif %}</td>
  <td align="right" style="${CELL};padding-left:12px;white-space:nowrap">${lastCell}</td>
</tr>
{%- endfor %}
</table>`;
}

/** What a line comes to, in its own currency, or else the event's. */
export const LINE_AMOUNT =
  '{% assign currency = line.currency | default: event.transaction.currency %}' +
  '{% if line.value %}{{ line.value | times: quantity | money: currency }}{% endif %}';

export const LINE_REVIEW_LINK = `{% if link != blank %}<a href="{{ link }}" style="color:${INK};font-weight:bold">Review</a>{% endif %}`;
