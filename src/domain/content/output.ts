// Where a value lands is known only while rendering, since tags choose the text before it.
import type { Emitter } from 'liquidjs';
import { type Destination, ESCAPES } from './escape.ts';
import { LINK_ATTRIBUTES } from './html-links.ts';

/** The destinations that may have links among their words. */
export type Prose = 'html' | 'text';

export function isProse(destination: Destination): destination is Prose {
  return destination === 'html' || destination === 'text';
}

/** A value on its way into the output. Whatever else is written there is the author's. */
export class Insertion {
  constructor(
    readonly text: string,
    /** As it is written outside a link. */
    readonly escaped: string,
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
const TAIL_LENGTH_MAX = 10_000;
const BEFORE_PATH = /^\s*(?:(?:[a-z][\w+.-]*:)?\/\/[^/?#]*)?$/i;
const WHOLE_QUERY = /^\?[\w-]+=/;

/** What the last open link may start with, and how to read it from there to the end. */
const LINKS = {
  html: { opening: '<', pattern: OPEN_LINK },
  text: { opening: '://', pattern: /^:(\/\/[^\s"'<>]*)$/ },
};

/** Collects what is rendered, and percent-encodes each value that is a part of a link. */
export class Output implements Emitter {
  buffer = '';
  hasEncodedValue = false;
  /** What was written since the last opening. */
  private tail = '';

  constructor(private readonly destination: Prose) {}

  write(piece: unknown): void {
    const written = piece instanceof Insertion ? this.place(piece) : String(piece ?? '');
    this.buffer += written;

    const start = written.lastIndexOf(LINKS[this.destination].opening);
    this.tail = start < 0 ? this.tail + written : written.slice(start);
  }

  private place({ text, escaped, isEncoded }: Insertion): string {
    const { destination, tail } = this;
    this.hasEncodedValue ||= isEncoded;
    if (isEncoded || tail.length > TAIL_LENGTH_MAX) return escaped;

    const link = LINKS[destination].pattern.exec(tail)?.slice(1).join('');
    if (link === undefined || BEFORE_PATH.test(link)) return escaped;

    // `&#61;` and its like are no fragment.
    if (/\?|(?<!&)#/.test(link)) return ESCAPES[destination](ESCAPES.url(text));
    return WHOLE_QUERY.test(text) ? escaped : ESCAPES[destination](encodePath(text));
  }
}

/** It keeps what `img/caf%C3%A9.png`, `mailto:a+b@example.com` and `tel:+47` are made of. */
function encodePath(text: string): string {
  return text.replace(/%(?![\da-f]{2})|[^\w%/@:+,;=&$.~!*()-]+/gi, ESCAPES.url);
}
