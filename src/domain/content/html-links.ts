import { Parser } from 'htmlparser2';
import { escapeHtml } from './escape.ts';

type Attributes = Readonly<Record<string, string | undefined>>;

export interface HtmlLink {
  readonly tag: string;
  readonly attribute: string;
  /** With its entities decoded. */
  readonly url: string;
  /** All that its tag has. */
  readonly attributes: Attributes;
}

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export const LINK_ATTRIBUTES = new Set(['href', 'src', 'action', 'formaction', 'xlink:href']);

type FoundLink = HtmlLink & Omit<Edit, 'text'>;

/** A mail's links are checked and then tracked, and the check seldom changes anything. */
let latest: { readonly html: string; readonly links: readonly FoundLink[] } | undefined;

export function linksIn(html: string): readonly FoundLink[] {
  if (latest?.html !== html) latest = { html, links: findLinks(html) };
  return latest.links;
}

function findLinks(html: string): FoundLink[] {
  const links: FoundLink[] = [];
  let tag = '';
  let attributes: Record<string, string> = {};

  const parser = new Parser({
    onopentagname(name) {
      tag = name;
      attributes = {};
    },
    onattribute(attribute, value) {
      attributes[attribute] = value;
      if (!LINK_ATTRIBUTES.has(attribute)) return;
      const { startIndex: start, endIndex: end } = parser;
      links.push({ tag, attribute, url: value.trim(), attributes, start, end });
    },
  });
  parser.end(html);
  return links;
}

/** Replaces each link for which `replace` gives a URL, and leaves every other byte as it was. */
export function replaceLinks(html: string, replace: (link: HtmlLink) => string | undefined) {
  const edits = linksIn(html).flatMap((link) => {
    const { attribute, start, end } = link;
    const url = replace(link);
    return url === undefined ? [] : { start, end, text: `${attribute}="${escapeHtml(url)}"` };
  });
  return edited(html, edits);
}

/** Gives each tag that has no style of its own the one for its name. */
export function withStyles(html: string, styles: ReadonlyMap<string, string>): string {
  const edits: Edit[] = [];
  let afterName = 0;

  const parser = new Parser({
    onopentagname() {
      afterName = parser.endIndex;
    },
    onopentag(name, attributes, isImplied) {
      const style = !isImplied && attributes.style === undefined && styles.get(name);
      if (style) edits.push({ start: afterName, end: afterName, text: ` style="${style}"` });
    },
  });
  parser.end(html);
  return edited(html, edits);
}

function edited(html: string, edits: readonly Edit[]): string {
  let result = '';
  let copiedUpTo = 0;
  for (const { start, end, text } of edits) {
    result += html.slice(copiedUpTo, start) + text;
    copiedUpTo = end;
  }
  return result + html.slice(copiedUpTo);
}
