import { boundedText, LABEL_LENGTH_MAX, oneOf, type Patch, patched } from '../catalog/input.ts';
import { badInput } from '../common/refusal.ts';
import { isWebUrl } from '../content/escape.ts';
import { isPicturePath } from './picture-path.ts';

const LINK_LENGTH_MAX = 2_000;
const ADDRESS_LENGTH_MAX = 500;

/** Those that mail programs have, so that opening a mail calls no font service. */
export const FONTS = {
  SYSTEM: "-apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif",
  HELVETICA: 'Helvetica, Arial, sans-serif',
  VERDANA: 'Verdana, Geneva, sans-serif',
  TREBUCHET: "'Trebuchet MS', Tahoma, sans-serif",
  GEORGIA: "Georgia, 'Times New Roman', serif",
  PALATINO: "'Palatino Linotype', Palatino, Georgia, serif",
  COURIER: "'Courier New', Courier, monospace",
};

export type Font = keyof typeof FONTS;
const FONT_NAMES = Object.keys(FONTS) as Font[];

/** How every mail of blocks looks, and whom it says it is from. */
export interface Brand {
  readonly name: string | null;
  /** A web address, or the path of an uploaded picture. */
  readonly logo: string | null;
  readonly url: string | null;
  /** Of buttons and links. */
  readonly color: string;
  /** Around the mail. */
  readonly backgroundColor: string;
  readonly textColor: string;
  readonly font: Font;
  readonly postalAddress: string | null;
}

export const DEFAULT_BRAND: Brand = {
  name: null,
  logo: null,
  url: null,
  color: '#1f4fd8',
  backgroundColor: '#f3f4f6',
  textColor: '#1f2933',
  font: 'SYSTEM',
  postalAddress: null,
};

export function patchedBrand(current: Brand, input: Patch<Brand> | null): Brand {
  if (input === null) return DEFAULT_BRAND;

  const text = (key: 'name' | 'postalAddress', lengthMax: number) =>
    patched(current[key], input[key], (given) => boundedText(key, given, lengthMax));
  const link = (key: 'logo' | 'url') =>
    patched(current[key], input[key], (given) => validLink(key, given));
  const color = (key: 'color' | 'backgroundColor' | 'textColor') =>
    patched(current[key], input[key], (given) => validColor(key, given ?? DEFAULT_BRAND[key]));

  return {
    name: text('name', LABEL_LENGTH_MAX),
    logo: link('logo'),
    url: link('url'),
    color: color('color'),
    backgroundColor: color('backgroundColor'),
    textColor: color('textColor'),
    font: patched(current.font, input.font, (font) =>
      oneOf('font', font ?? DEFAULT_BRAND.font, FONT_NAMES),
    ),
    postalAddress: text('postalAddress', ADDRESS_LENGTH_MAX),
  };
}

function validLink(field: 'logo' | 'url', input: string | null): string | null {
  const link = boundedText(field, input, LINK_LENGTH_MAX);
  if (link === null || isWebUrl(link) || (field === 'logo' && isPicturePath(link))) return link;
  throw badInput(field, `"${link}" is not a link that starts with https:// or http://.`);
}

function validColor(field: string, input: string): string {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/.exec(input.trim().toLowerCase())?.[1];
  if (!digits) throw badInput(field, `"${input}" is not a colour such as #1f4fd8.`);
  return `#${digits.length === 3 ? digits.replace(/./g, '$&$&') : digits}`;
}
