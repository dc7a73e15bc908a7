import type { JsonObject } from '../common/json.ts';
import { escapeHtml, isWebUrl } from './escape.ts';
import { replaceLinks } from './html-links.ts';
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

/** Sends the web links of a rendered mail's `html` through this server, and adds the pixel. */
export function trackMail(content: JsonObject, tracking: Tracking): JsonObject {
  if (typeof content.html !== 'string' || content.html.trim() === '') return content;

  const html = replaceLinks(content.html, ({ tag, attribute, url }) => {
    const isClickable = (tag === 'a' || tag === 'area') && attribute === 'href';
    const isTracked = isClickable && isWebUrl(url) && !url.startsWith(linksBase(tracking));
    // The parsed form is plain ASCII, and so fit for a Location header.
    return isTracked ? linkUrl(tracking, { kind: 'click', url: new URL(url).href }) : undefined;
  });

  const source = escapeHtml(linkUrl(tracking, { kind: 'open' }));
  const pixel = `<img src="${source}" width="1" height="1" alt="">`;
  return { ...content, html: html.replace(/<\/body\s*>|$/i, (end) => pixel + end) };
}

function linksBase({ publicUrl }: Tracking): string {
  return `${publicUrl.replace(/\/$/, '')}${LINKS_PATH}/`;
}
