import { Float } from 'type-graphql';
import { type Area, areaOf } from '../../domain/audience/areas.ts';
import type { Trait } from '../../domain/audience/traits.ts';
import { demandOf } from '../../domain/rules/explain.ts';
import { enumType, field, objectType } from '../common/decorators.ts';
import { RuleType } from './rule-types.ts';

const AreaEnum = enumType<Area>('CharacteristicArea', 'What a characteristic is about.', {
  BEHAVIOR: 'How much and how lately people act.',
  WEB: 'Their visits, pages and devices.',
  AFFINITY: 'The topics and categories that interest them.',
  CAMPAIGNS: 'What was delivered to them, and the campaigns they came from.',
  COMMERCE: 'Their carts, orders and subscriptions.',
  PROFILE: 'Any other field.',
});

@objectType(
  'Characteristic',
  'A rule that holds more often, or less, in an audience than outside it.',
)
export class CharacteristicType {
  @field(() => AreaEnum, 'What it is about.')
  area!: Area;

  @field(() => String, 'The rule in words.')
  description!: string;

  @field(() => RuleType, 'The rule, as the builder takes it.')
  rule!: object;

  @field(() => Float, 'The part of the members that it holds for, from 0 to 1.')
  share!: number;

  @field(() => Float, 'The part of the others that it holds for, from 0 to 1.')
  othersShare!: number;
}

export function characteristicOf({
  condition,
  insideShare,
  outsideShare,
}: Trait): CharacteristicType {
  return {
    area: areaOf(condition.field),
    description: demandOf(condition),
    rule: { ...condition, excluded: false },
    share: insideShare,
    othersShare: outsideShare,
  };
}
