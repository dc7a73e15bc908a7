import { compile } from 'html-to-text';

const HEADINGS = ['h1', 'h2', 'h3', 'h4', 'h5', 'h6'];
const LINES = ['tr', 'caption', 'dt', 'dd', 'figcaption', 'address', 'center'];

/**
 * The text body of a mail that has only HTML. Mail is laid out with nested tables, so a table is
 * read as lines of words, and not drawn as a grid.
 */
export const textFrom = compile({
  wordwrap: false,
  formatters: {
    alt(element, _walk, builder) {
      builder.addInline(element.attribs?.alt ?? '');
    },
    cell(element, walk, builder) {
      walk(element.children, builder);
      builder.addInline(' ');
    },
  },
  selectors: [
    ...HEADINGS.map((selector) => ({ selector, options: { uppercase: false } })),
    ...LINES.map((selector) => ({
      selector,
      format: 'block',
      options: { leadingLineBreaks: 1, trailingLineBreaks: 1 },
    })),
    { selector: 'td', format: 'cell' },
    { selector: 'th', format: 'cell' },
    { selector: 'img', format: 'skip' },
    // A link would otherwise stand there with nothing to say what it is.
    { selector: 'a > img', format: 'alt' },
    { selector: '[data-preheader]', format: 'skip' },
  ],
});
