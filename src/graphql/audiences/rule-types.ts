import { Float, ID } from 'type-graphql';
import type { RulesInput } from '../../domain/rules/input.ts';
import type { Connector, Operator } from '../../domain/rules/rule.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { JsonScalar } from '../common/scalars.ts';
import { DidType } from './did-types.ts';

export const ConnectorEnum = enumType<Connector>('Connector', 'How included items combine.', {
  AND: 'All of them.',
  OR: 'Any of them.',
});

export const OperatorEnum = enumType<Operator>('Operator', 'The test that a rule makes.', {
  EQUALS: 'Is the value.',
  ONE_OF: 'Is, or holds, one of a list of values.',
  GREATER_THAN: 'Is more than a number.',
  AT_LEAST: 'Is a number or more.',
  LESS_THAN: 'Is less than a number.',
  AT_MOST: 'Is a number or less.',
  CONTAINS: 'Text holds the text; a set holds the whole item.',
  LIKE: 'The whole text fits a pattern, in which `*` is any run of characters.',
  AFTER: 'Is later than an ISO date, or a relative one such as `now-7d`.',
  BEFORE: 'Is earlier than an ISO date, or a relative one such as `now+1y`.',
  BETWEEN: 'Lies between two values, both included.',
  WITHIN: 'Lies within `{lat, lon, km}`.',
  EXISTS: 'Has any value.',
  ANNIVERSARY: 'Comes round between two numbers of days after today: `[0, 7]`, or `[-7, 0]`.',
  TOP_PERCENT: 'Is among the highest or latest, by this percentage of those who have a value.',
  BOTTOM_PERCENT: 'Is among the lowest or earliest, by this percentage of those who have a value.',
});

const RULE = 'A field (with `key` for a map), an audience, or what a person did.';
const RULE_SET = 'The included rules under the connector, minus those who match an excluded one.';

@objectType('Rule', RULE)
@inputType('RuleInput', RULE)
export class RuleType {
  @optionalField(() => String, 'The name of a profile field.')
  field?: string | null;

  @optionalField(() => String, 'The entry of a map field, or `*` for any entry.')
  key?: string | null;

  @optionalField(() => OperatorEnum, 'The test on the field.')
  operator?: Operator | null;

  @optionalField(() => JsonScalar, 'ONE_OF takes a list, BETWEEN two values, EXISTS none.')
  value?: unknown;

  @optionalField(() => Boolean, 'Capitals and small letters count as the same.')
  ignoreCase?: boolean | null;

  @optionalField(() => String, 'With AFTER or BEFORE, in place of `value`: another date field.')
  otherField?: string | null;

  @optionalField(() => String, 'The entry of `otherField`, if that is a map.')
  otherKey?: string | null;

  @optionalField(() => Float, 'With `otherField`: the dates are more than this many days apart.')
  byDays?: number | null;

  @optionalField(() => ID, 'An audience to be a member of.')
  audience?: string | null;

  @optionalField(() => DidType, 'A rule on events.')
  did?: DidType | null;

  @field(() => Boolean, 'Leave out those who match.', false)
  excluded!: boolean;
}

@objectType('RuleSet', RULE_SET)
@inputType('RuleSetInput', RULE_SET)
class RuleSetType {
  @field(() => ConnectorEnum, 'How its included rules combine.', 'AND')
  connector!: Connector;

  @field(() => Boolean, 'Leave out those who match this rule set.', false)
  excluded!: boolean;

  @field(() => [RuleType], 'At least one.')
  rules!: RuleType[];
}

@objectType('Rules', "A definition in the builder's form.")
export class RulesType {
  @field(() => ConnectorEnum, 'How the included rule sets combine.')
  connector!: Connector;

  @field(() => [RuleSetType], 'At least one.')
  ruleSets!: RuleSetType[];
}

@inputType('RulesInput', "Either FilterQL, or the builder's rule sets.")
export class RulesInputType implements RulesInput {
  @optionalField(() => String, 'FilterQL, such as `FILTER purchaseCount >= 2`.')
  filter?: string | null;

  @field(() => ConnectorEnum, 'How the included rule sets combine.', 'AND')
  connector!: Connector;

  @optionalField(() => [RuleSetType], "The builder's rule sets.")
  ruleSets?: RuleSetType[] | null;
}
