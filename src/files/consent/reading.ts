import type { Answer } from '../questions.ts';
import type { Column } from '../survey.ts';
import { readLooseBoolean } from '../values/boolean.ts';
import type { Heading } from './headings.ts';
import { isListStatus, saysSubscribed, type Verdict, verdictOn } from './verdicts.ts';

/** Reads one column's cells as consent. */
export class ConsentReading {
  /** Most columns have few values, and judging one takes many patterns. */
  private readonly known: ReadonlyMap<string, Verdict>;

  constructor(
    private readonly column: Column,
    private readonly heading: Heading,
    private readonly answer: Answer | undefined,
    /** The user has said where the column goes, and is not asked again. */
    private readonly isSettled: boolean,
    /** Nobody is reached without a yes, so a status such as "subscribed" has to count as one. */
    private readonly isOptIn = false,
  ) {
    this.known = new Map(['', ...this.values].map((text) => [text, this.judge(text)]));
  }

  of(text: string): Verdict {
    return this.known.get(text) ?? this.judge(text);
  }

  valuesThat(verdict: Verdict): string[] {
    return this.values.filter((text) => this.of(text) === verdict);
  }

  /** Those that only an answer can settle. */
  get doubts(): string[] {
    if (this.isSettled && !this.answer) return [];
    return this.values.filter((text) => verdictOn(text, this.heading) === 'doubt');
  }

  get saysAnything(): boolean {
    const speaks = [...this.known.values()].some((verdict) => verdict !== 'silent');
    return speaks || this.answer !== undefined || this.doubts.length > 0;
  }

  private get values(): string[] {
    const { distinct, mentions, firstDate } = this.column;
    if (this.heading === 'other' && !this.answer) return [...mentions];
    const whole =
      this.heading === 'other' ? [...distinct].filter((t) => !/[,;|]/.test(t)) : distinct;
    const parts = this.heading === 'other' || this.heading === 'status' ? mentions : [];
    return [...new Set([...whole, ...parts, ...(firstDate ? [firstDate] : [])])];
  }

  private judge(text: string): Verdict {
    const { answer } = this;
    if (answer?.lists(text)) return 'optsOut';
    if (text === '') return 'silent';

    const verdict = verdictOn(text, this.heading);
    const isOverruled = answer?.settlesYesAndNo && readLooseBoolean(text) !== undefined;
    if (isOverruled && !isListStatus(text)) return 'silent';
    const isAgreement = this.heading === 'consent' || this.heading === 'mailStatus';
    if (this.isOptIn && isAgreement && saysSubscribed(text)) return 'agrees';
    if (verdict !== 'doubt') return verdict;
    if (answer?.takesEveryDoubt) return 'optsOut';
    return answer || this.isSettled ? 'silent' : 'doubt';
  }
}
