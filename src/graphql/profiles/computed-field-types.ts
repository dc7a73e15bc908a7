import { Float } from 'type-graphql';
import type { ScalarType } from '../../domain/common/field.ts';
import type { ComputedFieldInput, FormulaInput } from '../../domain/profile/computed/commands.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DescribedEntityType, NewNaming } from '../common/entity.ts';

const AggregateEnum = enumType<FormulaInput['aggregate']>(
  'Aggregate',
  'What is made of the matching events.',
  {
    COUNT: 'How many there are.',
    SUM: 'The sum of their values.',
    MIN: 'The least number, or the earliest date.',
    MAX: 'The greatest number, or the latest date.',
    FIRST: 'The value of the earliest event.',
    LATEST: 'The value of the latest event.',
    SET: 'Their distinct values.',
    MAP: 'For each `key`, how many there are, or the sum of their values.',
    ARITHMETIC: "No events: `expression` works out a number from the person's other fields.",
  },
);

const ValueTypeEnum = enumType<ScalarType>('ValueType', 'How a value in an event is read.', {
  text: 'As text.',
  number: 'As a number.',
  boolean: 'As true or false.',
  date: 'As a date.',
});

const FORMULA = "How a value follows from a person's events.";

@objectType('Formula', FORMULA)
@inputType('FormulaInput', FORMULA)
export class FormulaType implements FormulaInput {
  @field(() => AggregateEnum, 'What is made of the matching events.')
  aggregate!: FormulaInput['aggregate'];

  @optionalField(() => String, 'For ARITHMETIC, such as `round(netSpent / purchaseCount, 2)`.')
  expression?: string | null;

  @optionalField(() => String, 'FilterQL over an event, such as `FILTER event = "purchase"`.')
  filter?: string | null;

  @optionalField(() => String, 'The path of the value, such as `transaction.total`.')
  value?: string | null;

  @optionalField(() => ValueTypeEnum, 'Needed only for a path outside the standard schema.')
  valueType?: ScalarType | null;

  @optionalField(() => String, "The path of a MAP's keys, such as `item.category`.")
  key?: string | null;

  @optionalField(() => String, 'A path. Of the events that share its value, the earliest counts.')
  oncePer?: string | null;

  @optionalField(() => Float, 'Count only the events of this many days before now.')
  windowDays?: number | null;
}

@objectType(
  'ComputedField',
  'A profile field worked out from events. Its slug is its name in rules.',
)
export class ComputedFieldType extends DescribedEntityType {}

@inputType('CreateComputedFieldInput', 'A new computed field.')
export class CreateComputedFieldInput extends NewNaming implements ComputedFieldInput {
  @field(() => FormulaType, FORMULA)
  formula!: FormulaType;
}

@inputType('UpdateComputedFieldInput', 'A change to a computed field. Its slug cannot change.')
export class UpdateComputedFieldInput {
  @optionalField(() => String, 'The name that people see.')
  name?: string | null;

  @optionalField(() => String, 'What it is for.')
  description?: string | null;

  @optionalField(() => FormulaType, 'Replaces the whole formula, for all history.')
  formula?: FormulaType | null;
}
