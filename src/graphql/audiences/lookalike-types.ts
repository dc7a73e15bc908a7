import { ArgsType, Float, ID, Int } from 'type-graphql';
import type { LookalikeInput, TrainingInput } from '../../domain/audience/lookalike/commands.ts';
import type { Lookalike } from '../../domain/audience/lookalike/lookalike.ts';
import type { Instant } from '../../domain/common/time.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DateTime } from '../common/scalars.ts';
import { AudienceType, NewAudienceDetails } from './audience-types.ts';
import { CharacteristicType } from './trait-types.ts';

const SIZE = 'How many people to choose. The number drifts afterwards, as people change.';
const EXCLUDED_FIELDS = 'Fields to keep from the model, beside those that define the seed.';

const StatusEnum = enumType<Lookalike['status']>('LookalikeStatus', 'How its training stands.', {
  TRAINING: 'A job is training a model. An earlier model, if there is one, serves meanwhile.',
  READY: 'The model is trained.',
  FAILED: 'The data gave no model. An earlier model, if there is one, still serves.',
});

@objectType(
  'LookalikeFeature',
  'A rule that the model weighs. Its shares compare the seed with the source.',
)
class FeatureType extends CharacteristicType {
  @field(() => Int, 'What it adds to the score of those it holds for, in thousandths of log-odds.')
  points!: number;
}

@objectType(
  'LookalikeModel',
  'A logistic regression that tells the seed from the rest of the source.',
)
class ModelType {
  @field(
    () => Float,
    'How well it ranks people it was not trained on: 0.5 is chance, 1 is perfect.',
  )
  auc!: number;

  @field(() => [FeatureType], 'The most influential first.')
  features!: FeatureType[];

  @field(() => Int, 'The score that a member needs.')
  threshold!: number;

  @field(() => Int, 'How many people it was trained on.')
  trainedOn!: number;

  @field(() => Int, 'How many other people the AUC was measured on.')
  heldOut!: number;

  @field(() => [String], 'The fields that were kept from it, in whole or in part.')
  leftOut!: string[];
}

@objectType('Lookalike', 'How a lookalike audience is chosen.')
export class LookalikeType {
  @field(() => AudienceType, 'The people to resemble. They are never members.')
  seed!: AudienceType;

  @field(() => AudienceType, 'The people to choose from.')
  source!: AudienceType;

  @field(() => Int, SIZE)
  size!: number;

  @field(() => [String], EXCLUDED_FIELDS)
  excludedFields!: string[];

  @field(() => StatusEnum, 'How its training stands.')
  status!: Lookalike['status'];

  @optionalField(() => String, 'Why it failed.')
  error!: string | null;

  @optionalField(() => ModelType, 'The model that serves.')
  model!: ModelType | null;

  @optionalField(() => DateTime, 'When that was trained.')
  trainedAt!: Instant | null;
}

@inputType('CreateLookalikeInput', 'A new audience of people who resemble another.')
export class CreateLookalikeInput extends NewAudienceDetails implements LookalikeInput {
  @field(() => ID, 'The audience to resemble. It needs at least 25 members.')
  seed!: string;

  @field(() => ID, 'The audience to choose from.', 'all')
  source!: string;

  @field(() => Int, SIZE)
  size!: number;

  @optionalField(() => [String], EXCLUDED_FIELDS)
  excludedFields?: string[] | null;
}

@ArgsType()
export class RetrainArgs implements TrainingInput {
  @field(() => ID, 'An id or a slug.')
  id!: string;

  @optionalField(() => Int, SIZE)
  size?: number | null;

  @optionalField(() => [String], EXCLUDED_FIELDS)
  excludedFields?: string[] | null;
}
