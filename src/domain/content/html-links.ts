import { Parser } from 'htmlparser2';
import { escapeHtml } from './escape.ts';

export interface HtmlLink {
  readonly tag: string;
  readonly attribute: string;
  /** With its entities decoded. */
  readonly url: string;
}

export const LINK_ATTRIBUTES = new Set(['href', 'src', 'action', 'formaction', 'xlink:href']);

/** Replaces each link for which `replace` gives a URL, and leaves every other byte as it was. */
export function replaceLinks(html: string, replace: (link: HtmlLink) => string | undefined) {
  const parts: string[] = [];
  let copiedUpTo = 0;
  let tag = '';

  const parser = new Parser({
    onopentagname(name) {
      tag = name;
    },
    onattribute(attribute, url) {
      const replacement = LINK_ATTRIBUTES.has(attribute)
        ? replace({ tag, attribute, url: url.trim() })
        : undefined;
      if (replacement === undefined) return;

      parts.push(html.slice(copiedUpTo, parser.startIndex));
      parts.push(`${attribute}="${escapeHtml(replacement)}"`);
      copiedUpTo = parser.endIndex;
    },
  });
  parser.end(html);

  return parts.join('') + html.slice(copiedUpTo);
}
