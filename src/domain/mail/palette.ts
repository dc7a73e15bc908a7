// The colours of a mail. Whatever the brand's are, each text can be read on what is behind it.
import type { Brand } from './brand.ts';

const WHITE = '#ffffff';
const INK = '#1f2933';
const GREY = '#59636e';
/** What WCAG asks of body text. */
const CONTRAST_MIN = 4.5;

export const DARK = {
  page: '#111418',
  card: '#1c2127',
  text: '#e8ebee',
  quiet: '#aab3bd',
  line: '#39414b',
};

function luminance(color: string): number {
  const [red = 0, green = 0, blue = 0] = [1, 3, 5].map((start) => {
    const share = Number.parseInt(color.slice(start, start + 2), 16) / 255;
    return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export function contrast(one: string, other: string): number {
  const [a, b] = [luminance(one) + 0.05, luminance(other) + 0.05];
  return Math.max(a / b, b / a);
}

/** The first that can be read. Black or white always can. */
function readableOn(background: string, ...wanted: string[]): string {
  const isReadable = (color: string) => contrast(color, background) >= CONTRAST_MIN;
  return [...wanted, WHITE].find(isReadable) ?? '#000000';
}

export function paletteOf({ color, backgroundColor, textColor }: Brand) {
  // Light text is meant for a dark mail.
  const card = contrast(textColor, WHITE) >= contrast(textColor, DARK.card) ? WHITE : DARK.card;
  const text = readableOn(card, textColor, INK);
  return {
    page: backgroundColor,
    card,
    text,
    quiet: readableOn(card, GREY, DARK.quiet),
    line: card === WHITE ? '#e1e4e8' : DARK.line,
    link: readableOn(card, color, text),
    linkInDark: readableOn(DARK.card, color, DARK.text),
    button: color,
    onButton: readableOn(color, WHITE, INK),
    onPage: readableOn(backgroundColor, textColor, INK),
    quietOnPage: readableOn(backgroundColor, GREY, DARK.quiet),
  };
}

export type Palette = ReturnType<typeof paletteOf>;
