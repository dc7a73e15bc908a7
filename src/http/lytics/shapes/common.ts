import { z } from 'zod';
import type { App } from '../../../app/app.ts';
import type { Catalog, Entities, Kind } from '../../../domain/catalog/catalog.ts';
import type { Entity } from '../../../domain/catalog/entity.ts';
import { find, get, getAny } from '../../../domain/catalog/lookup.ts';
import { type Instant, toIso } from '../../../domain/common/time.ts';
import type { SegmentKind } from '../../../domain/segments/ids.ts';
import { segmentId } from '../../../domain/segments/ids.ts';

/** A Baton is one account. */
export const ACCOUNT_NUMBER = 1;

/** Go sends this for a time that was never set. */
const ZERO_TIME = '0001-01-01T00:00:00Z';

export const TIME = z.string().meta({ format: 'date-time' });

export const TIME_INPUT = z.preprocess(
  (value) => (value === '' || value === ZERO_TIME ? null : value),
  z.iso
    .datetime({ offset: true, error: 'Give a time with its zone, as in 2027-01-15T09:00:00Z' })
    .transform(Date.parse)
    .nullish(),
);

/** An id or a slug. Clients send the empty text for none. */
export const REFERENCE = z.preprocess(
  (value) => (value === '' ? null : value),
  z.string().nullish(),
);

export const JSON_OBJECT = z.record(z.string(), z.unknown());

export const CAP = z.strictObject({ count: z.number(), hours: z.number().nullish() });

export const NAMING_INPUT = {
  label: z.string().optional(),
  slug: z.preprocess((value) => value || undefined, z.string().optional()),
};

export const STAMPS = {
  id: z.string(),
  aid: z.int(),
  account_id: z.string(),
  user_id: z.string().describe('The name of the key that made it.'),
  label: z.string(),
  slug: z.string(),
  version: z.int(),
  created: TIME,
  updated: TIME,
  deleted: TIME.nullable(),
};

export const GENERATED_SEGMENTS = z.partialRecord(
  z.enum(['fixed', 'target', 'decision', 'holdout']),
  z.string(),
);

/** Lets a client send back what it read. */
export function ignored<const Name extends string>(...names: Name[]) {
  const shape = z.unknown().optional().describe('Ignored.');
  return Object.fromEntries(names.map((name) => [name, shape])) as Record<Name, typeof shape>;
}

export const IGNORED_STAMPS = ignored(
  'aid',
  'account_id',
  'user_id',
  'version',
  'created',
  'updated',
  'deleted',
);

/** One of Baton's names in capitals, written in lower case. */
export function lowerCased<const Name extends string>(names: readonly Name[]) {
  const lower = (value: unknown) => (typeof value === 'string' ? value.toLowerCase() : value);
  const choices = z.enum(names.map((name) => name.toLowerCase()));
  return z.preprocess(lower, choices).transform((name) => name.toUpperCase() as Name);
}

/** A list in which an id may stand for `{"id": …}`. */
export function listOf<Item>(item: z.ZodType<Item>) {
  const asObject = (value: unknown) => (typeof value === 'string' ? { id: value } : value);
  return z.array(z.preprocess(asObject, item)).max(1_000);
}

export function timeJson(instant: Instant | null): string | null {
  return instant === null ? null : toIso(instant);
}

export function stampsJson(app: App, entity: Entity): z.infer<z.ZodObject<typeof STAMPS>> {
  return {
    id: entity.id,
    aid: ACCOUNT_NUMBER,
    account_id: app.logId,
    user_id: entity.createdBy,
    label: entity.name,
    slug: entity.slug,
    version: entity.version,
    created: toIso(entity.createdAt),
    updated: toIso(entity.updatedAt),
    deleted: timeJson(entity.deletedAt),
  };
}

const SEGMENT_KINDS: readonly SegmentKind[] = ['FIXED', 'TARGET', 'DECISION', 'HOLDOUT'];

export function generatedSegmentsJson(catalog: Catalog, { id }: Entity): Record<string, string> {
  const kinds = SEGMENT_KINDS.filter((kind) => find(catalog, 'audiences', segmentId(id, kind)));
  return Object.fromEntries(kinds.map((kind) => [kind.toLowerCase(), segmentId(id, kind)]));
}

export function getOne<K extends Kind>(
  catalog: Catalog,
  kind: K,
  id: string,
  includeDeleted: boolean,
): Entities[K] {
  return (includeDeleted ? getAny : get)(catalog, kind, id);
}

/** What a refusal calls the fields of groups, experiences, prioritizations and templates. */
export const ORCHESTRATION_NAMES = {
  name: 'label',
  audience: 'segment_id',
  goal: 'goal_segment_id',
  conversionAudience: 'conversion_segment_id',
  holdoutPercent: 'holdout_percent',
  stages: 'child_groups',
  campaign: 'parent_group_id',
  stage: 'parent_group_id',
  parent: 'parent_group_id',
  startDate: 'dates.start_date',
  endDate: 'dates.end_date',
  waitMinutes: 'wait_minutes',
  after: 'after_id',
  provider: 'provider_id',
  connection: 'auth_id',
  providerChannel: 'provider_channel',
  externalId: 'external_id',
  detailOverride: 'detail_override',
};
