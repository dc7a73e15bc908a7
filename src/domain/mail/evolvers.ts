import { creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { MailPartEvent } from './part.ts';

export const MAIL_PART_EVOLVERS: Evolvers<MailPartEvent> = {
  MailPartCreated: creates('mailParts', (data) => data),
  MailPartUpdated: updates('mailParts'),
  MailPartDeleted: deletes('mailParts'),
};
