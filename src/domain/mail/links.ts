// What happens to the links of a rendered mail before it leaves.
import { webUrlOf } from '../content/escape.ts';
import { type HtmlLink, replaceLinks } from '../content/html-links.ts';
import { linksBase, linkUrl, type Tracking } from '../content/tracking.ts';
import { isOnSites } from '../settings/sites.ts';
import { hasUtm, withUtm } from './utm.ts';

/** As a link's `rel`, or as the attribute `data-untracked`. MJML passes on only the first. */
export const UNTRACKED = 'untracked';

export interface LinkRules {
  readonly publicUrl: string;
  /** What a bare path is a path of. Events often give no more, and it leads nowhere from a mailbox. */
  readonly siteUrl?: string | null;
  /** The tags, and the hosts whose links get them. */
  readonly utm?: { readonly query: string; readonly sites: readonly string[] };
  /** Sends clicks through this server. */
  readonly tracking?: Tracking;
}

/** The HTML, and where each of its anchors now leads. */
export function finishLinks(html: string, rules: LinkRules) {
  const links: string[] = [];
  const finished = replaceLinks(html, (link) => {
    const isClickable = (link.tag === 'a' || link.tag === 'area') && link.attribute === 'href';
    const url = isClickable ? destinationOf(link, rules) : link.url && onSite(link.url, rules);
    if (link.tag === 'a') links.push(url);
    return url === link.url ? undefined : url;
  });
  return { html: finished, links };
}

function onSite(link: string, { siteUrl }: LinkRules): string {
  const isPath = link === '' || link.startsWith('/');
  return (siteUrl && isPath && URL.parse(link, siteUrl)?.href) || link;
}

function destinationOf({ url: written, attributes }: HtmlLink, rules: LinkRules): string {
  const url = onSite(written, rules);
  const isUntracked =
    attributes[`data-${UNTRACKED}`] !== undefined || attributes.rel?.split(' ').includes(UNTRACKED);
  const parsed = isUntracked || url.startsWith(linksBase(rules)) ? undefined : webUrlOf(url);
  if (!parsed) return url;

  const { utm, tracking } = rules;
  const query = utm && isOnSites(url, utm.sites) && !hasUtm(url) ? utm.query : undefined;
  // The parsed form is plain ASCII, and so fit for a Location header.
  return tracking
    ? linkUrl(tracking, { kind: 'click', url: parsed.href, utm: query })
    : withUtm(url, query);
}
