import { escapeHtml } from './escape.ts';
import { type LinkAction, type LinkKey, type LinkSubject, signLink } from './link-token.ts';

/** A link is `<public URL>/links/<kind>/<token>`. A token can run to thousands of characters. */
export const LINKS_PATH = '/links';

export interface Tracking extends LinkSubject {
  readonly key: LinkKey;
  /** Where recipients reach this server. */
  readonly publicUrl: string;
}

export function linkUrl(tracking: Tracking, action: LinkAction): string {
  const { key, profileId, messageId } = tracking;
  const token = signLink(key, { profileId, messageId, ...action });
  return `${linksBase(tracking)}${action.kind}/${token}`;
}

export function withPixel(html: string, tracking: Tracking): string {
  const source = escapeHtml(linkUrl(tracking, { kind: 'open' }));
  return atEndOfBody(html, `<img src="${source}" width="1" height="1" alt="">`);
}

export function atEndOfBody(html: string, addition: string): string {
  const end = html.search(/<\/body\s*>/i);
  return end < 0 ? html + addition : html.slice(0, end) + addition + html.slice(end);
}

export function linksBase({ publicUrl }: Pick<Tracking, 'publicUrl'>): string {
  return `${publicUrl.replace(/\/$/, '')}${LINKS_PATH}/`;
}
