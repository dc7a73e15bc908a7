import { EOF, type IParserErrorMessageProvider, type IToken, tokenLabel } from 'chevrotain';

const SHOWN_LENGTH_MAX = 40;

export function expected(what: string | undefined, found: IToken | undefined): string {
  const atEnd = !found || found.tokenType === EOF;
  const shown = atEnd ? 'the end of the filter' : found.image.slice(0, SHOWN_LENGTH_MAX);
  return `Expected ${what} but found ${shown}`;
}

export const PARSER_MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: (mismatch) => expected(tokenLabel(mismatch.expected), mismatch.actual),
  buildNotAllInputParsedMessage: ({ firstRedundant }) =>
    expected('an operator, AND, OR or the end of the filter', firstRedundant),
  buildNoViableAltMessage: ({ customUserDescription, actual }) =>
    expected(customUserDescription, actual[0]),
  buildEarlyExitMessage: ({ customUserDescription, actual }) =>
    expected(customUserDescription, actual[0]),
};

/** For a character that starts no token. */
export function strayCharacterMessage(character: string): string {
  if ('"\'`'.includes(character)) return `Expected a closing ${character} for the one`;
  if ('+-/%'.includes(character))
    return `Expected a comparison but found arithmetic (${character})`;
  return `Expected a name, a value or an operator but found ${character}`;
}
