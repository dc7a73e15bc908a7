import type { CampaignInput } from '../campaign/input.ts';
import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import type { ExperienceInput } from '../experience/input.ts';

/** A stage's weight and its experiences', in the order of the campaign's input. */
export interface StageWeights {
  readonly stage: number;
  readonly experiences: readonly number[];
}

/** The input that creates one, with audiences by id. */
export type Blueprint =
  | { readonly kind: 'EXPERIENCE'; readonly input: ExperienceInput }
  | { readonly kind: 'CAMPAIGN'; readonly input: CampaignInput; readonly weights?: StageWeights[] };

export interface Template extends Entity {
  readonly description: string | null;
  readonly blueprint: Blueprint;
}

export type TemplateEvent =
  | Fact<'TemplateCreated', Fields<Template>>
  | Fact<'TemplateUpdated', Partial<Fields<Template>>>
  | Fact<'TemplateDeleted'>;
