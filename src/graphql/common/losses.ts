import { ID } from 'type-graphql';
import type { Effect, ExpectedLoss } from '../../domain/catalog/losses.ts';
import { DependentType } from '../audiences/audience-types.ts';
import { enumType, field, inputType, objectType, optionalArg } from './decorators.ts';

const EffectEnum = enumType<Effect>('LossEffect', 'What a deletion does to an object.', {
  DELETED: 'It is deleted.',
  UNPUBLISHED: 'A published experience loses its stage, and stops.',
  DETACHED: 'An experience that is not published loses its stage.',
});

@objectType('Loss', 'Something that a deletion takes.')
export class LossType extends DependentType {
  @field(() => EffectEnum, 'What happens to it.')
  effect!: Effect;
}

@inputType('ExpectedLoss', 'Something that a deletion may take.')
class ExpectedLossInput implements ExpectedLoss {
  @field(() => ID, 'Its id.')
  id!: string;

  @field(() => EffectEnum, 'What may happen to it.')
  effect!: Effect;
}

export function expectedLossesArg() {
  return optionalArg(
    'expected',
    () => [ExpectedLossInput],
    'Refuse with CONFLICT if more would go.',
  );
}
