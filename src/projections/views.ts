import type { ReadModels } from './open-read-models.ts';
import type { Projection } from './projection.ts';
import type { ModelName } from './read-models.ts';

/** A read model without the means to apply events to it, which only the runner may do. */
export type View<Model> = Omit<Model, keyof Projection>;

/** The read models as use cases see them. */
export type Views = { readonly [Name in ModelName]: View<ReadModels[Name]> } & Pick<
  ReadModels,
  'events' | 'selection' | 'survey'
> & { readonly runner: Omit<ReadModels['runner'], 'save' | 'stop'> };
