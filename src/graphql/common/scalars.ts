import { GraphQLError, GraphQLScalarType, Kind, type ValueNode } from 'graphql';
import { GraphQLJSON } from 'graphql-scalars';
import { type Instant, parseIsoTime, toIso } from '../../domain/common/time.ts';

const ENDS_IN_A_ZONE = /[T ].*(Z|[+-]\d{2}(:?\d{2})?)$/;

function parseDateTime(value: unknown, node?: ValueNode): Instant {
  const isZoned = typeof value === 'string' && ENDS_IN_A_ZONE.test(value);
  const instant = isZoned ? parseIsoTime(value, 'UTC') : undefined;
  if (instant !== undefined) return instant;

  throw new GraphQLError('Give a date and time with its zone, such as "2027-01-15T09:00:00Z".', {
    nodes: node,
  });
}

/** An `Instant` in the code. */
export const DateTime = new GraphQLScalarType({
  name: 'DateTime',
  description: 'An ISO 8601 date and time with its zone. Answers are in UTC.',
  serialize: (value) => toIso(value as Instant),
  parseValue: (value) => parseDateTime(value),
  parseLiteral: (node) => parseDateTime(node.kind === Kind.STRING && node.value, node),
});

export const JsonScalar = new GraphQLScalarType({
  ...GraphQLJSON.toConfig(),
  description: 'Any JSON value.',
  specifiedByURL: undefined,
});
