import type { NamingInput } from '../catalog/entity.ts';
import type { ExperienceInput } from '../experience/input.ts';

export interface StageInput extends NamingInput {
  readonly description?: string | null;
  readonly audience?: string | null;
  readonly conversionAudience?: string | null;
  readonly experiences?: readonly ExperienceInput[] | null;
}
