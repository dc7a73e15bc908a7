import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import type { Block } from './block.ts';

/** A layout goes around a mail's own blocks, and a snippet among them. */
export const PART_KINDS = ['LAYOUT', 'SNIPPET'] as const;
export type PartKind = (typeof PART_KINDS)[number];

/** Blocks that mails share. A change reaches every mail that has not left yet. */
export interface MailPart extends Entity {
  readonly kind: PartKind;
  readonly description: string | null;
  readonly blocks: readonly Block[];
}

export type MailPartEvent =
  | Fact<'MailPartCreated', Fields<MailPart>>
  | Fact<'MailPartUpdated', Partial<Fields<MailPart>>>
  | Fact<'MailPartDeleted'>;
