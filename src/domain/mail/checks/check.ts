type CheckCode =
  | 'CANNOT_RENDER'
  | 'NO_SUBJECT'
  | 'BAD_LINK'
  | 'NO_POOL'
  | 'NO_PICTURE'
  | 'NO_CART'
  | 'MISSPELT_FIELD'
  | 'UNKNOWN_FIELD'
  | 'MISSING_VALUE'
  | 'NO_ALT_TEXT'
  | 'EMPTY_BLOCK'
  | 'CLIPPED'
  | 'NO_POSTAL_ADDRESS'
  | 'TEXT_ONLY';

/** The gravest first. An error refuses a publish. */
const SEVERITIES = ['ERROR', 'WARNING', 'NOTE'] as const;

export interface MailCheck {
  readonly code: CheckCode;
  readonly severity: (typeof SEVERITIES)[number];
  readonly message: string;
  /** The mail's own block that it is about. */
  readonly blockId?: string;
  /** How many people it concerns. */
  readonly count?: number;
}

/** Without repeats, the gravest first. */
export function inOrder(checks: readonly MailCheck[]): MailCheck[] {
  const distinct = new Map(checks.map((check) => [`${check.blockId} ${check.message}`, check]));
  return [...distinct.values()].sort(
    (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
  );
}
