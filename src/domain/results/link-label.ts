// The name under which a click is counted. A template fills links in for each person, so a click
// is traced back to the link as it was written, with a star for each part that was filled in.
import { getDomain } from 'tldts';
import { memoized } from '../catalog/memo.ts';
import type { JsonObject } from '../common/json.ts';
import { linksIn } from '../content/html-links.ts';

const STAR = '*';
/** They stand in for Liquid, and pass through the parsers of HTML and URLs unchanged. */
const [OUTPUT, TAG] = ['xliquidoutputx', 'xliquidtagx'];
const FROM_TAG_TO_TAG = new RegExp(`${TAG}(.*${TAG})?`, 's');
const URL_IN_TEXT = /https?:\/\/[^\s"<>]*[^\s"<>.,;:!?)]/gi;
/** An address, a long number or a token. */
const LOOKS_PERSONAL = /@|%40|\d{5}|(?=\w{0,11}\d)\w{12}/;

/** The fixed parts of a link, with something filled in between each two. */
type Pattern = readonly string[];

/** For a message that Baton wrote, in any of these versions of its source. */
export function labelOfOwnLink(url: URL, versions: readonly JsonObject[]): string {
  const [best] = versions
    .flatMap((version) => patternsIn(version))
    .filter((pattern) => matches(pattern, url.href))
    .sort((a, b) => b.join('').length - a.join('').length || a.length - b.length);
  return best?.join(STAR) ?? `${siteOf(url)}/${STAR}`;
}

/** For a mail that its provider wrote, whose template Baton has not seen. */
export function labelOfRemoteLink({ origin, pathname }: URL): string {
  const segments = pathname.split('/').map((each) => (LOOKS_PERSONAL.test(each) ? STAR : each));
  return origin + segments.join('/');
}

const patternsIn = memoized((source: JsonObject): Pattern[] =>
  Object.entries(source)
    .flatMap(([key, source]) => (typeof source === 'string' ? linksWrittenIn(key, source) : []))
    .map(patternOf)
    .filter((pattern) => pattern.join('') !== ''),
);

function linksWrittenIn(key: string, source: string): string[] {
  const masked = source.replace(/\{\{.*?\}\}|\{%.*?%\}/gs, (liquid) =>
    liquid.startsWith('{{') ? OUTPUT : TAG,
  );
  if (key !== 'html' && key !== 'mjml') return masked.match(URL_IN_TEXT) ?? [];

  return linksIn(masked).flatMap(({ attribute, url }) => (attribute === 'href' ? url : []));
}

function patternOf(link: string): Pattern {
  const written = link.replace(FROM_TAG_TO_TAG, OUTPUT);
  const parsed = URL.parse(written)?.href ?? written;
  // The parser ends a host with a slash, which may be the start of what is filled in.
  const slashed = `${OUTPUT}/`;
  return (written.includes(slashed) ? parsed : parsed.replace(slashed, OUTPUT)).split(OUTPUT);
}

/** A provider may have added parameters of its own. */
function matches(pattern: Pattern, href: string): boolean {
  const text = `${href}?`;
  return ['?', '&'].some((end) => {
    let from = 0;
    return pattern.with(-1, pattern.at(-1) + end).every((part, index) => {
      const found = text.indexOf(part, from);
      from = found + part.length;
      return index === 0 ? found === 0 : found >= 0;
    });
  });
}

/** A subdomain can be one person's. */
function siteOf({ protocol, hostname, origin }: URL): string {
  const domain = getDomain(hostname) ?? hostname;
  return [domain, `www.${domain}`].includes(hostname) ? origin : `${protocol}//${STAR}.${domain}`;
}
