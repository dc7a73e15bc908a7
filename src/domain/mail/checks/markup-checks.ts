// Links that lead nowhere, pictures that say nothing, and blocks that show nothing.
import { badInput } from '../../common/refusal.ts';
import { isWebUrl } from '../../content/escape.ts';
import { type HtmlLink, linksIn } from '../../content/html-links.ts';
import { MASK, Masked } from '../../content/pieces.ts';
import { atEndOfBody } from '../../content/tracking.ts';
import { isPicturePath, pictureIdIn } from '../picture-path.ts';
import type { MailCheck } from './check.ts';
import { at, type Passage } from './passages.ts';

const PICTURES = ['img', 'mj-image', 'mj-carousel-image'];
/** A host with a port is none. */
const SCHEME = /^[a-z][a-z\d+-]*:(?!\d+(\/|$))|^(tel|sms):/i;
const LOOKS_LIKE_HOST = /^(\/\/|[\w-]+(\.[\w-]+)+(:\d+)?([/?#]|$))/;
const SHOWN_LENGTH = 80;

const NO_POOL: MailCheck = {
  code: 'NO_POOL',
  severity: 'ERROR',
  message: 'A coupon block has no pool, so the mail would go without a code.',
};

export function markupChecks(passage: Passage): MailCheck[] {
  if (!passage.isMarkup) return [];
  if (passage.block?.type === 'coupon' && !passage.block.pool) return [at(passage, NO_POOL)];
  if (passage.block && passage.block.type !== 'logo' && passage.source === '') {
    const message = `The ${passage.block.type.replace('html', 'HTML')} block is empty, and is left out.`;
    return [at(passage, { code: 'EMPTY_BLOCK', severity: 'WARNING', message })];
  }

  const masked = new Masked(passage.source);
  return linksIn(masked.text).flatMap((link) => {
    const shown = masked.restore(link.url).slice(0, SHOWN_LENGTH);
    return [...badLink(link, shown), ...noAltText(link, shown)].map((check) => at(passage, check));
  });
}

/** Those that it shows by their path, and that were never uploaded or have been deleted. */
export function missingPictures(passage: Passage, exists: (id: string) => boolean): MailCheck[] {
  const message = 'An uploaded picture is no longer there. Choose it again.';
  const isMissing = ({ url }: HtmlLink) => isPicturePath(url) && !exists(pictureIdIn(url));
  return passage.isMarkup && linksIn(passage.source).some(isMissing)
    ? [at(passage, { code: 'NO_PICTURE', severity: 'WARNING', message })]
    : [];
}

/** Refuses markup that would swallow what follows it, the link to unsubscribe included. */
export function checkIsClosed({ isMarkup, source }: Passage, field: string): void {
  if (!isMarkup) return;
  const probed = atEndOfBody(new Masked(source).text, '<a href="end:"></a>');
  if (linksIn(probed).some(({ tag, url }) => tag === 'a' && url === 'end:')) return;
  const cause = 'The HTML opens a comment, a style or a tag that it never closes';
  throw badInput(field, `${cause}, which would hide the rest of the mail.`);
}

function badLink(link: HtmlLink, shown: string): MailCheck[] {
  const message = faultOf(link, shown);
  return message ? [{ code: 'BAD_LINK', severity: 'ERROR', message }] : [];
}

function faultOf({ url, attribute }: HtmlLink, shown: string): string | undefined {
  const what = attribute === 'src' ? 'picture' : 'link';
  if (url === '' || url === '#' || /^https?:\/*$/i.test(url)) return `A ${what} has no address.`;
  // Liquid fills in its start, it stays within the mail, or Baton completes it.
  if (url.search(MASK) === 0 || url.startsWith('#') || isPicturePath(url)) return undefined;

  if (/^https?:/i.test(url)) {
    const isWhole = isWebUrl(url) || MASK.test(url);
    return isWhole ? undefined : `The ${what} "${shown}" is not a whole web address.`;
  }
  if (SCHEME.test(url)) return undefined;
  return LOOKS_LIKE_HOST.test(url)
    ? `The ${what} "${shown}" has no scheme. Start it with https://.`
    : `The ${what} "${shown}" is relative, and leads nowhere from a mailbox. Give it in full.`;
}

/** An empty `alt` says that the picture is only decoration. */
function noAltText({ tag, attribute, attributes, url }: HtmlLink, shown: string): MailCheck[] {
  if (!PICTURES.includes(tag) || attribute !== 'src' || attributes.alt !== undefined) return [];
  const which = isPicturePath(url) ? 'An uploaded picture' : `The picture "${shown}"`;
  const message = `${which} has no alt text for those who cannot see it.`;
  return [{ code: 'NO_ALT_TEXT', severity: 'WARNING', message }];
}
