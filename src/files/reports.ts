// What the readers tell the user of a file. The console imports these types too.

export interface Question {
  /** The option that answers it. */
  readonly option: 'optOut' | 'unpaid' | 'optOutFile' | 'overlap';
  readonly text: string;
  /** How to answer on the command line. */
  readonly advice: string;
  readonly column?: string;
  /** The column's values that are in doubt, or the first of them. */
  readonly values?: readonly string[];
  readonly answered: boolean;
}

/** The rows that one cause befell. */
export interface ProblemGroup {
  readonly reason: string;
  readonly count: number;
  /** The first few, each with its own values. `place` is such as `line 7`. */
  readonly examples: readonly { readonly place: string; readonly reason: string }[];
}

export interface Summary {
  readonly people: number;
  readonly orders: number;
  readonly cancelledOrders: number;
  readonly refunds: number;
  readonly otherEvents: number;
  /** People who will not be mailed. */
  readonly optOuts: number;
  /** People who agree to email in a row with no time, which lifts no opt-out. */
  readonly undatedAgreements: number;
  /** Events that an earlier import stored, which the other figures leave out. */
  readonly importedBefore: number;
  /** `currency` is absent where the file names none. */
  readonly money: readonly { currency?: string; ordered: number; refunded: number }[];
}
