import type { Command, Context } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import {
  expectVersion,
  oneOf,
  type Patch,
  patched,
  updateEvents,
  validDescription,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';
import { checkDetailTemplates } from '../content/detail.ts';
import { validDetail } from '../experience/vehicle-input.ts';
import { validBlocks } from './input.ts';
import { PART_KINDS, type PartKind } from './part.ts';

export interface MailPartInput extends NamingInput {
  readonly description?: string | null;
  readonly kind: string;
  readonly blocks: unknown;
}

export function createMailPart(input: MailPartInput): Command {
  return (context) => {
    const kind = oneOf('kind', input.kind, PART_KINDS);
    const data = {
      ...newNaming(context.catalog, 'mailParts', input),
      description: validDescription(input.description),
      kind,
      blocks: blocksOfPart(context, kind, input.blocks),
    };
    return [{ type: 'MailPartCreated', subject: context.newId(), data }];
  };
}

export function updateMailPart(
  id: string,
  input: Patch<Omit<MailPartInput, 'kind'>>,
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const part = get(context.catalog, 'mailParts', id);
    expectVersion(part, expectedVersion);

    return updateEvents('MailPartUpdated', part, {
      ...changedNaming(context.catalog, 'mailParts', part, input),
      description: patched(part.description, input.description, validDescription),
      blocks: patched(part.blocks, input.blocks, (all) => blocksOfPart(context, part.kind, all)),
    });
  };
}

export function deleteMailPart(id: string): Command {
  return ({ catalog }) => [
    { type: 'MailPartDeleted', subject: get(catalog, 'mailParts', id).id, data: {} },
  ];
}

/** A part has no draft, so its Liquid has to be whole. */
function blocksOfPart(context: Context, kind: PartKind, input: unknown) {
  const detail = validDetail('blocks', { blocks: input ?? null }, context) ?? {};
  const blocks = validBlocks(context.catalog, detail.blocks, kind);
  checkDetailTemplates(detail, '');
  return blocks;
}
