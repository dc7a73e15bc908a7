/** Where rendered text lands, which decides how the values in it are escaped. */
export type Destination = 'html' | 'text' | 'header' | 'url' | 'json';

const SAFE_PROTOCOLS = ['http:', 'https:', 'mailto:', 'tel:', 'sms:', 'cid:'];
const HTML_ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
};

export const ESCAPES: Readonly<Record<Destination, (text: string) => string>> = {
  html: escapeHtml,
  text: (text) => text,
  header: (text) => text,
  // The trip through bytes mends a lone surrogate, on which `encodeURIComponent` throws.
  url: (text) => encodeURIComponent(Buffer.from(text).toString()),
  json: (text) => JSON.stringify(text).slice(1, -1),
};

/** `=` is escaped too, so that a value in an unquoted attribute cannot add a handler. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"'`=]/g, (mark) => HTML_ENTITIES[mark] ?? `&#${mark.charCodeAt(0)};`);
}

/** A line break in a header would start another header. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
}

/** A relative link, or one whose scheme runs no code. It is read as a browser would read it. */
export function isSafeLink(link: string): boolean {
  const base = 'https://relative.invalid';
  return URL.canParse(link, base) && SAFE_PROTOCOLS.includes(new URL(link, base).protocol);
}

export function isWebUrl(link: string): boolean {
  return /^https?:\/\//i.test(link) && URL.canParse(link);
}
