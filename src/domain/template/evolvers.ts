import { creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { TemplateEvent } from './template.ts';

export const TEMPLATE_EVOLVERS: Evolvers<TemplateEvent> = {
  TemplateCreated: creates('templates', (data) => data),
  TemplateUpdated: updates('templates'),
  TemplateDeleted: deletes('templates'),
};
