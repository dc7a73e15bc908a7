import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import { creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';

export interface Template extends Entity {
  readonly description: string | null;
}

export type TemplateEvent =
  | Fact<'TemplateCreated', Fields<Template>>
  | Fact<'TemplateUpdated', Partial<Fields<Template>>>
  | Fact<'TemplateDeleted'>;

export const TEMPLATE_EVOLVERS: Evolvers<TemplateEvent> = {
  TemplateCreated: creates('templates', (data) => data),
  TemplateUpdated: updates('templates'),
  TemplateDeleted: deletes('templates'),
};
