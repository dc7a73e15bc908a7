import { Float, Int } from 'type-graphql';
import { toIso } from '../../domain/common/time.ts';
import type { Operator } from '../../domain/rules/rule.ts';
import type { Share } from '../../domain/rules/share.ts';
import { field, objectType, optionalField } from '../common/decorators.ts';
import { JsonScalar } from '../common/scalars.ts';
import { OperatorEnum } from './rule-types.ts';

@objectType('ShareThreshold', 'Where a top or bottom share ends. Everyone exactly at it is in.')
export class ShareThresholdType {
  @field(() => String, 'The field that people are ranked by.')
  field!: string;

  @optionalField(() => String, 'The entry, if that is a map.')
  key?: string;

  @field(() => OperatorEnum, 'TOP_PERCENT or BOTTOM_PERCENT.')
  operator!: Operator;

  @field(() => Float, 'The share that was asked for.')
  percent!: number;

  @field(() => JsonScalar, 'A number, or a date in ISO form.')
  value!: number | string;

  @field(() => Int, 'How many people had a value when it was measured.')
  among!: number;
}

export function thresholdOf({ threshold, ...share }: Share): ShareThresholdType[] {
  if (!threshold) return [];
  const { value, isDate, among } = threshold;
  return [{ ...share, percent: share.value, value: isDate ? toIso(value) : value, among }];
}
