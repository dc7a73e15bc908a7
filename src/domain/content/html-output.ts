// Where a value lands in HTML is known only while rendering, since tags choose the text before it.
import type { Emitter } from 'liquidjs';
import { ESCAPES, escapeHtml } from './escape.ts';
import { LINK_ATTRIBUTES } from './html-links.ts';

/** A value on its way into HTML. Whatever else is written there is markup. */
export class Insertion {
  constructor(
    readonly text: string,
    /** As it is written outside a link. */
    readonly html: string,
    /** The template has percent-encoded it. */
    readonly isEncoded: boolean,
  ) {}
}

/** A tag that stops inside a link. The one group that matches is the link so far. */
const OPEN_LINK = new RegExp(
  `^<[a-z](?:"[^"]*"|'[^']*'|[^"'>])*?\\s(?:${[...LINK_ATTRIBUTES].join('|')})\\s*=\\s*` +
    `(?:"([^"]*)|'([^']*)|([^\\s"'>]*))$`,
  'i',
);
const TAG_LENGTH_MAX = 10_000;
const BEFORE_PATH = /^\s*(?:(?:[a-z][\w+.-]*:)?\/\/[^/?#]*)?$/i;
const WHOLE_QUERY = /^\?[\w-]+=/;

/** Collects rendered HTML, and percent-encodes each value that is a part of a link. */
export class HtmlOutput implements Emitter {
  buffer = '';
  hasEncodedValue = false;
  /** What was written since the last tag began. */
  private tag = '';

  write(piece: unknown): void {
    const html = piece instanceof Insertion ? this.place(piece) : String(piece ?? '');
    this.buffer += html;

    const start = html.lastIndexOf('<');
    this.tag = start < 0 ? this.tag + html : html.slice(start);
  }

  private place({ text, html, isEncoded }: Insertion): string {
    this.hasEncodedValue ||= isEncoded;
    const open = isEncoded || this.tag.length > TAG_LENGTH_MAX ? null : OPEN_LINK.exec(this.tag);
    const link = open?.slice(1).join('');
    if (link === undefined || BEFORE_PATH.test(link)) return html;

    // `&#61;` and its like are no fragment.
    if (/\?|(?<!&)#/.test(link)) return escapeHtml(ESCAPES.url(text));
    return WHOLE_QUERY.test(text) ? html : escapeHtml(encodePath(text));
  }
}

/** It keeps what `img/caf%C3%A9.png`, `mailto:a+b@example.com` and `tel:+47` are made of. */
function encodePath(text: string): string {
  return text.replace(/%(?![\da-f]{2})|[^\w%/@:+,;=&$.~!*()-]+/gi, ESCAPES.url);
}
