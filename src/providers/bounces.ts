// What a bounce that comes back later says of its mailbox. It is judged as a refusal over SMTP is.
import type { Fate } from './provider.ts';
import { redact } from './redact.ts';
import { culpritOf, isSoftBounce, STATUS } from './smtp/refusals.ts';

export const HARD: Fate = { type: 'bounce' };
export const SOFT: Fate = { type: 'blocked', isSoftBounce: true };
export const BLOCKED: Fate = { type: 'blocked' };

/** RFC 3464's `Status` and `Diagnostic-Code`. */
export interface Diagnosis {
  readonly status?: string | undefined;
  readonly words?: string | undefined;
}

const REPLY_CODE = /(?<![\w.])[45]\d\d(?=[ -]|$)/;
/** Each line of a long reply repeats its codes, in the middle of a sentence. */
const REPEATED_CODES = /\s[45]\d\d[ -][45]\.\d+\.\d+/g;

/** `presumed` is the provider's own verdict. It stands only where no server's codes are quoted. */
export function fateOf({ status, words = '' }: Diagnosis, presumed = BLOCKED): Fate {
  const said = redact(words);
  const enhanced = STATUS.exec(said)?.[0] ?? STATUS.exec(status ?? '')?.[0];
  const code = REPLY_CODE.exec(said)?.[0] ?? (enhanced && `${enhanced[0]}50`);
  const reply = `${code ?? 550} ${enhanced ?? ''} ${said.replace(REPEATED_CODES, '')}`;

  const culprit = culpritOf(reply);
  if (culprit === 'account') return BLOCKED;
  if (isSoftBounce(reply)) return SOFT;
  if (code === undefined) return presumed;
  return culprit === 'mailbox' ? HARD : BLOCKED;
}

/** For an address that forwards to the one that failed. It exists, and may forward to others too. */
export function ofForwarder(fate: Fate): Fate {
  return fate === HARD ? SOFT : fate;
}
