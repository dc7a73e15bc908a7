import Fuse from 'fuse.js';
import {
  type Audience,
  type AudienceCategory,
  type AudienceKind,
  isGenerated,
} from '../../domain/audience/audience.ts';
import type { AudienceGroup } from '../../domain/audience/group.ts';
import { type Edit, isInGroup, type Viewpoint } from '../../domain/audience/grouping.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { isLive } from '../../domain/catalog/entity.ts';
import { boundedText, LABEL_LENGTH_MAX } from '../../domain/catalog/input.ts';
import { allLive, get } from '../../domain/catalog/lookup.ts';
import type { Instant } from '../../domain/common/time.ts';
import { plainText } from '../../domain/profile/search.ts';
import type { Caller } from '../access/permissions.ts';
import { type Page, type PageRequest, pageOf } from '../paging.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'catalog' | 'membership'>;

export type AudienceSort =
  'NAME' | 'SIZE' | 'LAST_MODIFIED' | 'CREATED' | 'PERSONALIZATION' | 'MANAGED';

export interface AudienceListRequest extends PageRequest {
  readonly search?: string | null;
  readonly group?: string | null;
  readonly kinds?: readonly AudienceKind[] | null;
  readonly category?: AudienceCategory | null;
  readonly sort?: AudienceSort | null;
  readonly descending?: boolean;
  readonly deleted?: boolean;
  readonly asOf?: Instant | null;
}

const BY_NAME = new Intl.Collator('en', { numeric: true });

/** The changes that led to this version of it. */
function editsOf(app: Reads<'catalog'>, { id, version }: Audience): Edit[] {
  return app.models.catalog.eventsOf(id).flatMap(({ before, after, metadata }) => {
    if (!before || after.version > version) return [];
    const changedRule = (before as Audience).rule !== (after as Audience).rule;
    return { at: metadata.at, actor: metadata.actor, changedRule };
  });
}

export function definitionChangedAt(app: Reads<'catalog'>, audience: Audience): Instant {
  return editsOf(app, audience).findLast((edit) => edit.changedRule)?.at ?? audience.createdAt;
}

function viewpointOf(
  app: Deps,
  caller: Caller,
  catalog: Catalog,
  asOf?: Instant | null,
): Viewpoint {
  const now = asOf ?? app.clock.now();
  return { catalog, now, actor: caller.name, editsOf: (audience) => editsOf(app, audience) };
}

/**
 * The best match first. Only if nothing listed has the text does it forgive slips, about one in
 * four letters. Another number is no slip: 2025 is not found for 2024.
 */
function search(
  audiences: readonly Audience[],
  text: string,
  isListed: (audience: Audience) => boolean,
): Audience[] {
  const options = { keys: ['name', 'slug'], ignoreLocation: true, ignoreDiacritics: true };
  const matches = new Fuse(audiences, { ...options, threshold: 0.3 })
    .search(text)
    .map(({ item }) => item);
  const having = (parts: readonly string[]) =>
    matches.filter(({ name, slug }) =>
      [name, slug].some((each) => parts.every((part) => plainText(each).includes(part))),
    );

  const exact = having([plainText(text)]);
  return exact.some(isListed) ? exact : having(text.match(/\d+/g) ?? []);
}

async function sorted(
  app: Deps,
  audiences: readonly Audience[],
  sort: AudienceSort,
): Promise<Audience[]> {
  const keyOf: (audience: Audience) => number | Promise<number> = {
    NAME: () => 0,
    SIZE: async ({ id }: Audience) => (await app.models.membership.members(id)).size,
    LAST_MODIFIED: (audience: Audience) => definitionChangedAt(app, audience),
    CREATED: ({ createdAt }: Audience) => createdAt,
    PERSONALIZATION: ({ personalization }: Audience) => Number(personalization),
    MANAGED: ({ kind }: Audience) => Number(kind === 'MANAGED'),
  }[sort];

  const keyed = await Promise.all(
    audiences.map(async (audience) => ({ audience, key: await keyOf(audience) })),
  );
  keyed.sort((a, b) => a.key - b.key || BY_NAME.compare(a.audience.name, b.audience.name));
  return keyed.map(({ audience }) => audience);
}

export async function listAudiences(
  app: Deps,
  caller: Caller,
  request: AudienceListRequest,
): Promise<Page<Audience> & { catalog: Catalog }> {
  const { kinds, category, sort, asOf, deleted = false } = request;
  const catalog = app.read(caller, asOf);
  const view = viewpointOf(app, caller, catalog, asOf);
  const group = get(catalog, 'audienceGroups', request.group ?? 'all', 'group');
  const text = boundedText('search', request.search, LABEL_LENGTH_MAX);

  const keep = (audience: Audience) =>
    isLive(audience) !== deleted &&
    (category == null || audience.category === category) &&
    isInGroup(audience, group, view);

  // The deleted keep their place, so that paging goes on from one that was deleted meanwhile.
  const ofKind = [...catalog.audiences.values()].filter(
    (audience) => kinds?.includes(audience.kind) ?? !isGenerated(audience),
  );
  const found = text === null ? ofKind : search(ofKind, text, keep);
  const ordered = sort ? await sorted(app, found, sort) : found;
  if (request.descending) ordered.reverse();

  return { ...pageOf(ordered, request, app.limits, keep), catalog };
}

/** How many audiences `audiences(group)` lists. */
export function groupSize(
  app: Deps,
  caller: Caller,
  catalog: Catalog,
  group: AudienceGroup,
): number {
  app.authorize(caller, 'read');
  const view = viewpointOf(app, caller, catalog);
  const listed = allLive(catalog, 'audiences').filter((audience) => !isGenerated(audience));
  return listed.filter((audience) => isInGroup(audience, group, view)).length;
}
