import type { Limits } from '../common/limits.ts';
import { badInput, limitExceeded } from '../common/refusal.ts';

const CODE_LENGTH_MAX = 255;

/** What is wrong with a code, in words that do not repeat it. */
export function faultOf(code: string): string | undefined {
  if (code.length > CODE_LENGTH_MAX) return `is longer than ${CODE_LENGTH_MAX} characters`;
  if (/[\p{Cc}\p{Cs}\u2028\u2029]/u.test(code)) return 'holds a line break or a control character';
  return undefined;
}

export function checkCodeCount(count: number, { couponCodes }: Limits, field: string): void {
  if (count <= couponCodes) return;
  const message = `One upload has at most ${couponCodes} codes. Add the rest in another.`;
  throw limitExceeded('couponCodes', message, field);
}

/** Trimmed, and without blanks. */
export function validCodes(sent: readonly string[], limits: Limits): string[] {
  checkCodeCount(sent.length, limits, 'codes');
  const codes = sent.map((code) => code.trim());
  for (const [index, code] of codes.entries()) {
    const fault = faultOf(code);
    if (fault) throw badInput(`codes.${index}`, `Code number ${index + 1} ${fault}.`);
  }
  return codes.filter(Boolean);
}

/** Shops ignore a code's case. This folds it as SQLite's NOCASE does, which no release can change. */
export function folded(code: string): string {
  return code.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}
