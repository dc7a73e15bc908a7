// What a destructive command takes along, so that a user can agree to exactly that.
import { isGenerated } from '../audience/audience.ts';
import { conflict, type Dependent } from '../common/refusal.ts';
import { isPublished } from '../experience/experience.ts';
import { type Catalog, type Kind, NOUNS } from './catalog.ts';
import { runCommand } from './command.ts';
import { after, type Command, type Context } from './context.ts';
import type { Entity } from './entity.ts';
import { allLive, find } from './lookup.ts';

/** An experience that outlives its stage is `DETACHED`, or `UNPUBLISHED` if it was also live. */
export type Effect = 'DELETED' | 'UNPUBLISHED' | 'DETACHED';

export interface Loss extends Dependent {
  readonly effect: Effect;
}

export type ExpectedLoss = Pick<Loss, 'id' | 'effect'>;

/** What users make. Segments and priorities follow from these, and come back with them. */
const LISTED_KINDS: readonly Kind[] = [
  'audiences',
  'broadcasts',
  'campaigns',
  'journeys',
  'stages',
  'experiences',
  'exports',
  'reports',
];

/** Runs the command without logging anything, so it refuses whatever the command would. */
export function lossesOf(command: Command, context: Context): Loss[] {
  const before = context.catalog;
  const { catalog } = after(context, runCommand(command, context));
  return [...deletions(before, catalog), ...orphans(before, catalog)];
}

/** The command, refused if it would now take anything that the user has not seen. */
export function takingOnly(
  expected: readonly ExpectedLoss[] | null | undefined,
  command: Command,
): Command {
  if (!expected) return command;
  return (context) => {
    const agreed = new Map(expected.map(({ id, effect }) => [id, effect]));
    const others = lossesOf(command, context).filter(({ id, effect }) => agreed.get(id) !== effect);
    if (others.length === 0) return command(context);

    const names = others.map(({ kind, name }) => `${kind} "${name}"`).join(', ');
    throw conflict(`Nothing was deleted, because this would now also affect ${names}.`, 'expected');
  };
}

function loss(kind: Kind, { id, name }: Entity, effect: Effect): Loss {
  return { kind: NOUNS[kind], id, name, effect };
}

function deletions(before: Catalog, catalog: Catalog): Loss[] {
  const isSegment = ({ id }: Entity) => {
    const audience = before.audiences.get(id);
    return audience !== undefined && isGenerated(audience);
  };

  const isPart = ({ id }: Entity) =>
    ['BROADCAST', 'JOURNEY'].includes(before.experiences.get(id)?.origin ?? '');

  return LISTED_KINDS.flatMap((kind) =>
    allLive(before, kind)
      .filter((entity) => !find(catalog, kind, entity.id) && !isSegment(entity) && !isPart(entity))
      .map((entity) => loss(kind, entity, 'DELETED')),
  );
}

function orphans(before: Catalog, catalog: Catalog): Loss[] {
  return allLive(before, 'experiences')
    .filter(({ id, stageId }) => stageId && find(catalog, 'experiences', id)?.stageId === null)
    .map((each) => loss('experiences', each, isPublished(each) ? 'UNPUBLISHED' : 'DETACHED'));
}
