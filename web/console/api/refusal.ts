export interface RefusalFacts {
  readonly code: string;
  readonly field?: string;
  readonly id?: string;
  readonly limit?: string;
  readonly count?: number;
  readonly mailErrors?: readonly string[];
  readonly line?: number;
  readonly column?: number;
  readonly dependents?: readonly { kind: string; id: string; name: string }[];
}

const FAULT = 'Something went wrong in Baton. Try again, and tell your administrator if it lasts.';

/** Where the server's words are meant for programmers. */
const PLAIN_WORDS: Readonly<Record<string, string>> = {
  NOT_FOUND: 'This no longer exists. Someone may have deleted it.',
  FORBIDDEN: 'Your key does not allow this. Ask an administrator.',
  OVERLOADED: 'Baton is busy. Try again in a moment.',
  UNREACHABLE: 'Baton cannot be reached. Check your connection, then try again.',
  INTERNAL_SERVER_ERROR: FAULT,
  BAD_REQUEST: FAULT,
  GRAPHQL_VALIDATION_FAILED: 'Baton has been updated. Reload this page.',
};

/** The server's "no", in words that can be shown. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly facts: RefusalFacts,
  ) {
    super(PLAIN_WORDS[facts.code] ?? message);
  }
}

export function messageOf(error: unknown): string {
  if (error instanceof Refusal) return error.message;
  // A bug: its details are for whoever opens the developer tools.
  console.error(error);
  return FAULT;
}

/** For a check that the console makes itself, to be shown like the server's. */
export function badInput(field: string, message: string): Refusal {
  return new Refusal(message, { code: 'BAD_USER_INPUT', field });
}
