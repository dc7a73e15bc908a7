/** `at` is an offset in the filter's text. */
export type ValueSyntax =
  | { readonly kind: 'constant'; readonly at: number; readonly image: string }
  | { readonly kind: 'name'; readonly at: number; readonly name: string }
  | CallSyntax;

export interface CallSyntax {
  readonly kind: 'call';
  readonly at: number;
  readonly name: string;
  readonly values: readonly ValueSyntax[];
}

export interface TestSyntax {
  readonly kind: 'test';
  readonly left: ValueSyntax;
  /** As written, in capitals. */
  readonly operator: string;
  readonly right: readonly ValueSyntax[];
}

export interface PickSyntax {
  readonly event: string;
  /** One name, under `experience`, `broadcast` or `journey`. */
  readonly of?: Readonly<Record<string, string>>;
  /** The text between its parentheses. */
  readonly where?: string;
}

export interface DidSyntax {
  readonly kind: 'did';
  readonly at: number;
  readonly match: PickSyntax;
  readonly atLeast?: number;
  readonly atMost?: number;
  readonly withinDays?: number;
  readonly followedBy?: PickSyntax;
  readonly notFollowedBy?: PickSyntax;
}

export type Syntax =
  | DidSyntax
  | { readonly kind: 'everyone' }
  | { readonly kind: 'and' | 'or'; readonly terms: readonly Syntax[] }
  | { readonly kind: 'not'; readonly term: Syntax }
  | { readonly kind: 'include'; readonly at: number; readonly name: string }
  | TestSyntax
  | ValueSyntax;

export interface StatementSyntax {
  readonly body: Syntax;
  readonly from: string | undefined;
  readonly limit: number | undefined;
  readonly alias: string | undefined;
}

/** A mistake at an offset in the text. `parseFilter` makes it a refusal with a line and column. */
export class FilterMistake extends Error {
  constructor(
    readonly at: number,
    message: string,
  ) {
    super(message);
  }
}
