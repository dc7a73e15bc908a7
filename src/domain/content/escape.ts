/** Where rendered text lands, which decides how the values in it are escaped. */
export type Destination = 'html' | 'text' | 'header' | 'url' | 'json';

const WEB_SCHEME = /^https?:\/\//i;
const SAFE_PROTOCOLS = ['http:', 'https:', 'mailto:', 'tel:', 'sms:', 'cid:'];
const CODE_PROTOCOLS = ['javascript:', 'vbscript:', 'data:', 'blob:', 'file:'];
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
  // `encodeURIComponent` throws on a lone surrogate.
  url: (text) => encodeURIComponent(text.replace(/\p{Cs}/gu, '\uFFFD')),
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

/** As a browser would read it. */
function protocolOf(link: string): string | undefined {
  return URL.parse(link, 'https://relative.invalid')?.protocol;
}

/** A link that anyone may give: a relative one, or one whose scheme is known to run no code. */
export function isSafeLink(link: string): boolean {
  return isWebUrl(link) || SAFE_PROTOCOLS.includes(protocolOf(link) ?? '');
}

/** A safe link, or an app's, such as `whatsapp:`, if the template's author wrote that scheme. */
export function isAllowedLink(link: string, template: string): boolean {
  if (isSafeLink(link)) return true;
  const protocol = protocolOf(link);
  if (!protocol || CODE_PROTOCOLS.includes(protocol)) return false;

  const scheme = protocol.replace(/[+.]/g, '\\$&');
  return new RegExp(`(?:^|["'=}])\\s*${scheme}`, 'i').test(template);
}

export function isWebUrl(link: string): boolean {
  return WEB_SCHEME.test(link) && URL.canParse(link);
}

export function webUrlOf(link: string): URL | null {
  return WEB_SCHEME.test(link) ? URL.parse(link) : null;
}
