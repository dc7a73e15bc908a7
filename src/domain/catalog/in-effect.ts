// What is in effect: all that decides what a person gets. A drafter may change anything else.

import { broadcastOf } from '../broadcast/variants.ts';
import { sameJson } from '../common/json.ts';
import { Refusal } from '../common/refusal.ts';
import { LANGUAGE_FIELDS } from '../consent/page-texts.ts';
import { type Experience, isPublished } from '../experience/experience.ts';
import { definitionOf, isRunning, type Version } from '../journey/journey.ts';
import { journeyOf } from '../journey/ownership.ts';
import { type Catalog, type Entities, KINDS, type Kind, NOUNS } from './catalog.ts';
import { type Entity, isLive } from './entity.ts';
import { experiencesOf, stagesOf } from './lookup.ts';
import { memoized } from './memo.ts';

/** `LIVE` puts what it names in effect too. `FIXED` does not: it is history, or only ranks them. */
type Standing = 'DRAFT' | 'FIXED' | 'LIVE';

function standingOfExperience(experience: Experience, catalog: Catalog): Standing {
  const { id, origin } = experience;
  if (origin === 'AUDIENCE') return isPublished(experience) ? 'LIVE' : 'DRAFT';
  if (origin === 'CALL') return 'LIVE';
  if (origin === 'JOURNEY') {
    const journey = journeyOf(catalog, id);
    return journey && isRunning(journey) ? 'LIVE' : 'FIXED';
  }
  return (broadcastOf(catalog, id)?.state ?? 'DRAFT') === 'DRAFT' ? 'DRAFT' : 'FIXED';
}

/** Stages shape each other's targets, so one published experience makes them all live. */
function standingOfCampaign(id: string, catalog: Catalog): Standing {
  const experiences = stagesOf(catalog, id).flatMap((stage) => experiencesOf(catalog, stage.id));
  return experiences.some(isPublished) ? 'LIVE' : 'DRAFT';
}

/** An object's standing by itself. A kind that is not listed is live from its creation. */
const STANDINGS: { [K in Kind]?: (entity: Entities[K], catalog: Catalog) => Standing } = {
  approvals: () => 'DRAFT',
  audienceGroups: () => 'DRAFT',
  audiences: ({ personalization }) => (personalization ? 'LIVE' : 'DRAFT'),
  broadcasts: ({ state, endedAt }) => {
    if (state === 'DRAFT') return 'DRAFT';
    return state === 'CANCELLED' || endedAt !== null ? 'FIXED' : 'LIVE';
  },
  campaigns: ({ id }, catalog) => standingOfCampaign(id, catalog),
  computedFields: () => 'DRAFT',
  experiences: standingOfExperience,
  journeys: (journey) => {
    if (isRunning(journey)) return 'LIVE';
    return journey.published ? 'FIXED' : 'DRAFT';
  },
  mailParts: () => 'DRAFT',
  prioritizations: ({ parentId }, catalog) => {
    if (parentId === null) return 'FIXED';
    const campaignId = catalog.stages.get(parentId)?.campaignId ?? parentId;
    return standingOfCampaign(campaignId, catalog) === 'LIVE' ? 'FIXED' : 'DRAFT';
  },
  reports: () => 'DRAFT',
  stages: ({ campaignId }, catalog) => standingOfCampaign(campaignId, catalog),
  templates: () => 'DRAFT',
};

export const canBeDrafted = (kind: Kind) => kind in STANDINGS;

const BOOKKEEPING = ['version', 'createdBy', 'updatedAt', 'updatedBy'];
const NOTES = ['description', 'groupIds', 'expiryBlockedBy', 'formerStageId'];

/** The fields of an object that bear on people. A journey's own definition is its next draft. */
function effectOf(kind: Kind, entity: Entity): Record<string, unknown> {
  const draft =
    kind === 'journeys' ? Object.keys(definitionOf(entity as Entities['journeys'])) : [];
  const idle = canBeDrafted(kind) ? [...BOOKKEEPING, ...NOTES, ...draft] : [];
  return Object.fromEntries(Object.entries(entity).filter(([name]) => !idle.includes(name)));
}

function* wordsIn(value: unknown): Generator<string> {
  if (typeof value === 'string') {
    for (const word of value.match(/[\w-]+/g) ?? []) {
      yield word;
      // Liquid trims with hyphens, as in {{-name-}}.
      const bare = word.replace(/^-|-$/g, '');
      if (bare !== word) yield bare;
    }
  } else if (value && typeof value === 'object') {
    for (const each of Object.values(value)) yield* wordsIn(each);
  }
}

export interface Found {
  readonly kind: Kind;
  readonly entity: Entity;
}

/**
 * The objects that a value names, and those that they name in turn. It looks for their ids, and for
 * computed fields' names, in every text. So it needs no list of the ways to refer to something.
 */
export function namedBy(catalog: Catalog, value: unknown, seen = new Set<string>()): Found[] {
  const byWord = indexOf(catalog);
  const found: Found[] = [];
  const pending = [value];

  while (pending.length > 0) {
    for (const word of wordsIn(pending.pop())) {
      const named = byWord.get(word);
      if (!named || seen.has(named.entity.id)) continue;
      seen.add(named.entity.id);
      found.push(named);
      pending.push(referencesOf(named));
    }
  }
  return found;
}

function referencesOf({ kind, entity }: Found): unknown {
  const { id, name, slug, ...references } = effectOf(kind, entity);
  return references;
}

function everythingIn(catalog: Catalog): Found[] {
  return KINDS.flatMap((kind) =>
    [...catalog[kind].values()].filter(isLive).map((entity) => ({ kind, entity })),
  );
}

const indexOf = memoized((catalog: Catalog) => {
  const all = everythingIn(catalog);
  const fields = all.filter(({ kind }) => kind === 'computedFields');
  return new Map([
    ...fields.map((each) => [each.entity.slug, each] as const),
    ...all.map((each) => [each.entity.id, each] as const),
  ]);
});

function standingOf<K extends Kind>(catalog: Catalog, kind: K, entity: Entities[K]): Standing {
  return STANDINGS[kind]?.(entity, catalog) ?? 'LIVE';
}

/** A journey's published versions, by which its older runs still go. */
export type VersionsOf = (journeyId: string) => readonly Version[];

const describe = ({ kind, entity }: Found) => `${NOUNS[kind]} "${entity.name}"`;

/** For the id of each object that is in effect, a sentence that says why. */
export function inEffect(catalog: Catalog, versionsOf: VersionsOf): Map<string, string> {
  const reasons = new Map<string, string>();
  const live: Found[] = [];
  for (const each of everythingIn(catalog)) {
    const standing = standingOf(catalog, each.kind, each.entity as Entities[Kind]);
    if (standing === 'LIVE') live.push(each);
    if (standing !== 'DRAFT') reasons.set(each.entity.id, `The ${describe(each)} is not a draft.`);
  }

  const seen = new Set(live.map(({ entity }) => entity.id));
  const follow = (user: string, references: unknown) => {
    for (const used of namedBy(catalog, references, seen)) {
      reasons.set(used.entity.id, `The ${describe(used)} is in use by ${user}.`);
    }
  };
  for (const each of live) {
    const journey = catalog.journeys.get(each.entity.id);
    const versions = journey && versionsOf(journey.id).slice(journey.stoppedVersion);
    follow(`the live ${describe(each)}`, [referencesOf(each), versions]);
  }
  follow('the settings', catalog.settings.publicFields);
  follow('the preference page', LANGUAGE_FIELDS);
  return reasons;
}

function refusal(why: string): Refusal {
  return new Refusal(`${why} A drafter changes only drafts, so ask an editor.`, {
    code: 'FORBIDDEN',
  });
}

/** Refuses a change to anything that is in effect before it, or would be after it. */
export function checkOnlyDraftsChange(before: Catalog, after: Catalog, versionsOf: VersionsOf) {
  if (before.settings !== after.settings) throw refusal('The settings are live.');

  const changed = KINDS.flatMap((kind) =>
    [...after[kind].values()].flatMap((entity): Found[] => {
      const old = before[kind].get(entity.id);
      const isSame =
        old && (old === entity || sameJson(effectOf(kind, old), effectOf(kind, entity)));
      return isSame ? [] : [{ kind, entity }];
    }),
  );

  const now = inEffect(before, versionsOf);
  const why = changed.map(({ entity }) => now.get(entity.id)).find(Boolean);
  if (why) throw refusal(why);

  for (const { entity } of changed) {
    const old = before.experiences.get(entity.id);
    if (old?.firstPublishedAt != null && old.slug !== entity.slug) {
      throw refusal(`Rules count the deliveries of the experience "${old.name}" by its slug.`);
    }
  }

  const next = inEffect(after, versionsOf);
  const launched = changed.find(({ entity }) => next.has(entity.id));
  if (launched) throw refusal(`This would make the ${describe(launched)} live.`);
}
