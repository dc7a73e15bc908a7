import type { Detail } from '../experiences/editor/values.ts';

/** What a mail may be written in. Beside any other, `text` is only its text part. */
export const BODY_NAMES = { blocks: 'Blocks', mjml: 'MJML', html: 'HTML', text: 'Plain text' };

export type BodyKind = keyof typeof BODY_NAMES;

const KINDS = Object.keys(BODY_NAMES) as BodyKind[];

/** Nothing, for a mail that is not begun. One that is begun may still be empty. */
export function bodyKindOf(detail: Detail): BodyKind | undefined {
  const begun = KINDS.filter((kind) => detail[kind] !== undefined && detail[kind] !== null);
  return begun.find((kind) => detail[kind] !== '') ?? begun[0];
}

export function hasBody(detail: Detail): boolean {
  return KINDS.some((kind) => (detail[kind] as string | unknown[] | undefined)?.length);
}

/** The mail with another body. Its sender stays, and so does a subject that was typed. */
export function withBody(detail: Detail, start: Detail): Detail {
  const { blocks, mjml, html, text, layout, ...kept } = detail;
  const typed = Object.entries(kept).filter(([, value]) => value !== '' && value !== undefined);
  return { ...start, ...Object.fromEntries(typed) };
}
