import type { JsonObject } from '../common/json.ts';
import { escapeHtml } from '../content/escape.ts';
import { atEndOfBody } from '../content/tracking.ts';

/** Ends each body of a rendered mail with the link, unless its template has placed it. */
export function withUnsubscribeLink(content: JsonObject, url: string): JsonObject {
  const lacksLink = (body: unknown, link: string): body is string =>
    typeof body === 'string' && body.trim() !== '' && !body.includes(link);

  const { html, text } = content;
  const href = escapeHtml(url);
  const footer = `<p style="font:12px sans-serif;text-align:center"><a href="${href}">Unsubscribe</a></p>`;
  return {
    ...content,
    ...(lacksLink(html, href) && { html: atEndOfBody(html, footer) }),
    ...(lacksLink(text, url) && { text: `${text}\n\nUnsubscribe: ${url}` }),
  };
}

/** Baton's own, a provider's or a shop's. Following it shows no interest in the mail. */
export function isUnsubscribeLink(link: string | undefined): boolean {
  const url = URL.parse(link ?? '');
  return url !== null && /\/unsubscribe(\/|$)/i.test(url.pathname);
}
