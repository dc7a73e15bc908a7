import { GraphQLError, type GraphQLFormattedError, TokenKind } from 'graphql';
import type { Logger } from 'pino';
import { Refusal } from '../domain/common/refusal.ts';

const BAD_VARIABLE = /^Variable "\$(\w+)"(?: got invalid value .*?(?: at "([\w.[\]]+)")?; (.*))?/s;
const NAMED_FIELD = /^Field "(?:\w+\.)?(\w+)" (?:of required type|is not defined by type)/;
const QUOTED_VALUE = /^(\w+ cannot represent [\w -]+): .*/s;

function causeOf(error: unknown): unknown {
  return error instanceof GraphQLError && error.originalError
    ? causeOf(error.originalError)
    : error;
}

/** Names a bad variable as a refusal would name it, and does not echo its value. */
function badVariable(
  message: string,
): Pick<GraphQLFormattedError, 'message' | 'extensions'> | null {
  const [, variable, path = variable, reason] = BAD_VARIABLE.exec(message) ?? [];
  if (path === undefined) return null;

  const steps = [...path.split(/[.[\]]+/), NAMED_FIELD.exec(reason ?? '')?.[1]].filter(Boolean);
  const field = (steps[0] === 'input' && steps.length > 1 ? steps.slice(1) : steps).join('.');
  return {
    message: reason === undefined ? message : `"${field}": ${reason.replace(QUOTED_VALUE, '$1.')}`,
    extensions: { code: 'BAD_USER_INPUT', field },
  };
}

/** The argument or input field whose value, written into the query, is the error's subject. */
function literalField({ nodes: [node] = [], message }: GraphQLError): string | undefined {
  if (node?.kind === 'ObjectField') return node.name.value;
  if (!node?.kind.endsWith('Value')) return undefined;

  let token = node.loc?.startToken;
  while (token && token.kind !== TokenKind.COLON) token = token.prev ?? undefined;
  return NAMED_FIELD.exec(message)?.[1] ?? token?.prev?.value;
}

/** The one place where an error becomes a GraphQL error. A bug's details go to the log alone. */
export function formatError(
  formatted: GraphQLFormattedError,
  error: unknown,
  logger: Logger,
): GraphQLFormattedError {
  const cause = causeOf(error);
  if (cause instanceof Refusal) {
    return { ...formatted, message: cause.message, extensions: { ...cause.facts } };
  }

  const { code = 'BAD_REQUEST' } = formatted.extensions ?? {};
  const isBug = formatted.path !== undefined || code === 'INTERNAL_SERVER_ERROR';
  if (isBug && !(cause instanceof GraphQLError)) {
    logger.error({ err: cause, field: formatted.path }, 'A GraphQL operation failed.');
    const message = "Something went wrong in Baton. The server's log gives the cause.";
    return { ...formatted, message, extensions: { code: 'INTERNAL_SERVER_ERROR' } };
  }

  const field = error instanceof GraphQLError ? literalField(error) : undefined;
  const extensions = field === undefined ? { code } : { code: 'BAD_USER_INPUT', field };
  return { ...formatted, extensions, ...badVariable(formatted.message) };
}
