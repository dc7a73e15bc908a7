import { type DependentsPolicy, deleteAudiences } from '../../domain/audience/deletion.ts';
import { type Loss, lossesOf } from '../../domain/catalog/losses.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics } from '../services.ts';

export function previewDeletion(
  app: Basics,
  caller: Caller,
  ids: readonly string[],
  policy: DependentsPolicy,
): Loss[] {
  app.authorize(caller, 'read');
  return lossesOf(deleteAudiences(ids, policy), app.contextFor(caller));
}
