const STYLED_TAGS = [
  [/font-weight:\s*(bold|[6-9]00)/i, 'strong'],
  [/font-style:\s*italic/i, 'em'],
] as const;

/**
 * What a word processor puts on the clipboard, with tags in place of styles. The page's policy keeps
 * the editor from reading styles, so it would lose what is bold and take Google Docs' wrapper for it.
 */
export function withoutStyles(html: string): string {
  return html
    .replace(/<style\b.*?<\/style>/gis, '')
    .replace(/<b\s[^>]*font-weight:\s*normal[^>]*>/gi, '')
    .replace(/<span\s([^>]*)>[^<]*<\/span>/gi, (span, attributes: string) =>
      STYLED_TAGS.filter(([style]) => style.test(attributes)).reduce(
        (inner, [, tag]) => `<${tag}>${inner}</${tag}>`,
        span,
      ),
    )
    .replace(/(<[^<>]*?)\sstyle=("[^"]*"|'[^']*')/gi, '$1');
}
