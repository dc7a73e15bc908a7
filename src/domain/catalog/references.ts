import { isGenerated } from '../audience/audience.ts';
import { broadcastOf } from '../broadcast/variants.ts';
import type { Campaign } from '../campaign/campaign.ts';
import { type Dependent, inUse } from '../common/refusal.ts';
import { formTopicsOf } from '../experience/widget.ts';
import { idsUsedBy, isCurrentMessage } from '../journey/ownership.ts';
import { idsInBlocks, idsInVehicle } from '../mail/body.ts';
import { idsIn } from '../rules/walk.ts';
import { type Catalog, type Entities, type Kind, NOUNS } from './catalog.ts';
import type { Invariant } from './context.ts';
import type { Entity } from './entity.ts';
import { allLive, deletedSince, stagesOf } from './lookup.ts';
import { memoized } from './memo.ts';

type Use = readonly [usedId: string | null, user: Dependent];

function usesBy<K extends Kind>(
  kind: K,
  idsOf: (entity: Entities[K], catalog: Catalog) => Iterable<string | null>,
) {
  return (catalog: Catalog): Use[] =>
    allLive(catalog, kind).flatMap((entity) => {
      const user = { kind: NOUNS[kind], id: entity.id, name: entity.name };
      return [...new Set(idsOf(entity, catalog))].map((id): Use => [id, user]);
    });
}

/** Stages shape each other's targets, so what one of them uses, the whole campaign does. */
export function audiencesOf(catalog: Catalog, campaign: Campaign): (string | null)[] {
  const stages = stagesOf(catalog, campaign.id);
  return [
    campaign.audienceId,
    campaign.goalId,
    ...stages.flatMap((stage) => [stage.audienceId, stage.conversionAudienceId]),
  ];
}

/** What each kind of object cannot do without. A new one also needs a remover in audience/deletion.ts. */
const USES = [
  // A generated segment speaks through its owner.
  usesBy('audiences', (audience) => (isGenerated(audience) ? [] : idsIn(audience.rule))),
  usesBy('campaigns', (campaign, catalog) => audiencesOf(catalog, campaign)),
  // A broadcast that is over needs neither its audience nor its connection.
  usesBy('broadcasts', (each) => [
    ...(each.endedAt ? [] : [each.audienceId, each.topicId]),
    ...each.experienceIds,
  ]),
  usesBy('journeys', (each) => [
    ...idsUsedBy(each),
    ...each.messages.map(({ experienceId }) => experienceId),
  ]),
  usesBy('experiences', (each, catalog) => {
    const isOver =
      each.origin === 'JOURNEY'
        ? !isCurrentMessage(catalog, each)
        : broadcastOf(catalog, each.id)?.endedAt;
    if (isOver) return [];
    // By slug, which a topic keeps when it is deleted.
    const asked = formTopicsOf(each).map(
      ({ topic }) =>
        [...catalog.topics.values()].findLast(({ slug }) => slug === topic)?.id ?? null,
    );
    return [each.audienceId, each.afterId, each.topicId, ...asked, ...idsInVehicle(each.vehicle)];
  }),
  usesBy('mailParts', ({ blocks }) => idsInBlocks(blocks)),
  usesBy('reports', ({ audienceId }) => [audienceId]),
  // An experience's own export goes when the experience does.
  usesBy('exports', (each) => [
    each.experienceId === null ? each.audienceId : null,
    each.connectionId,
    each.topicId,
  ]),
];

const USED_KINDS: readonly Kind[] = [
  'audiences',
  'experiences',
  'broadcasts',
  'journeys',
  'connections',
  'mailParts',
  'topics',
];

const dependentsById = memoized((catalog: Catalog) => {
  const dependents = new Map<string | null, Dependent[]>();

  for (const [usedId, user] of USES.flatMap((usesIn) => usesIn(catalog))) {
    const users = dependents.get(usedId) ?? [];
    users.push(user);
    dependents.set(usedId, users);
  }
  return dependents;
});

/** The live objects that use another directly. */
export function dependentsOf(catalog: Catalog, id: string): readonly Dependent[] {
  return dependentsById(catalog).get(id) ?? [];
}

/** The objects deleted since `before` that something still uses. */
export function deletedInUse(catalog: Catalog, before: Catalog): Entity[] {
  return USED_KINDS.flatMap((kind): Entity[] =>
    deletedSince(catalog, before, kind).filter(({ id }) => dependentsOf(catalog, id).length > 0),
  );
}

export function dependentsOfAll(catalog: Catalog, used: readonly Entity[]): Dependent[] {
  return [...new Set(used.flatMap(({ id }) => dependentsOf(catalog, id)))];
}

export const checkNothingDangles: Invariant = ({ catalog }, before) => {
  const used = deletedInUse(catalog, before);
  if (used.length === 0) return;

  const names = used.map(({ name }) => `"${name}"`).join(' or ');
  throw inUse(names, dependentsOfAll(catalog, used));
};
