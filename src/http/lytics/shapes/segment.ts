import { z } from 'zod';
import type { App } from '../../../app/app.ts';
import { type Audience, isActive, isGenerated } from '../../../domain/audience/audience.ts';
import { filterOf } from '../../../domain/audience/reference.ts';
import type { Catalog } from '../../../domain/catalog/catalog.ts';
import { notFound } from '../../../domain/common/refusal.ts';
import { toIso } from '../../../domain/common/time.ts';
import { isCountField } from '../../../domain/rules/did/count-field.ts';
import { PROFILE_TABLE } from '../../../domain/rules/filter/parse.ts';
import { writeName } from '../../../domain/rules/filter/tokens.ts';
import { audiencesIn, fieldsIn } from '../../../domain/rules/walk.ts';
import { ACCOUNT_NUMBER, NAMING_INPUT, TIME, TIME_INPUT, timeJson } from './common.ts';

/** Every segment route is served under both. */
export const SEGMENT_PATHS = ['/api/segment', '/v2/segment'];

export const SEGMENT_NAMES = {
  rules: '',
  filter: 'segment_ql',
  slug: 'slug_name',
  after: 'start',
  sortField: 'sortfield',
};

export const FILTER_BODY = {
  shape: z.object({ segment_ql: z.string().min(1, 'Send a FilterQL statement') }),
  takesFilter: true,
} as const;

/** Clients send back many fields that Baton does not have, so the unknown ones are dropped. */
export const SEGMENT_INPUT = z
  .object({
    name: NAMING_INPUT.slug,
    slug_name: NAMING_INPUT.slug,
    description: z.string().nullish(),
    segment_ql: z.string().optional(),
    table: z.enum([PROFILE_TABLE, '']).optional(),
    is_public: z.boolean().optional().describe('Enables it for personalization.'),
    expires_at: TIME_INPUT,
    groups: z.array(z.string()).nullish(),
    tags: z.array(z.string()).nullish().describe('Ignored.'),
    ast: z.unknown().optional().describe('Ignored beside `segment_ql`, and refused without it.'),
    upsert: z.boolean().optional().describe('Update the segment that the ALIAS names, if any.'),
  })
  .meta({ id: 'SegmentInput' });

export const SEGMENT = z
  .object({
    id: z.string(),
    aid: z.int(),
    account_id: z.string(),
    author_id: z.string().describe('The name of the key that made it.'),
    name: z.string(),
    slug_name: z.string(),
    description: z.string(),
    kind: z.enum(['segment', 'managed', 'candidate']).describe('A generated one is a `candidate`.'),
    table: z.literal(PROFILE_TABLE),
    is_public: z.boolean(),
    segment_ql: z.string().describe('Empty for a lookalike.'),
    tags: z.array(z.string()),
    groups: z.array(z.string()),
    fields: z.array(z.string()).describe('The fields that it reads.'),
    includes: z.array(z.string()).describe('The ids of the segments that it includes.'),
    expires_at: TIME.nullable(),
    invalid: z.boolean().describe('It has expired.'),
    invalid_reason: z.string(),
    created: TIME,
    updated: TIME,
    size: z.int().optional().describe('With `sizes=true`.'),
  })
  .meta({ id: 'Segment' });

export function kindOf(audience: Audience): z.infer<typeof SEGMENT>['kind'] {
  if (isGenerated(audience)) return 'candidate';
  return audience.kind === 'MANAGED' ? 'managed' : 'segment';
}

/** With its ALIAS, so that posting it elsewhere makes the same segment. */
export function statementOf(catalog: Catalog, audience: Audience): string {
  const filter = filterOf(catalog, audience);
  return filter === null ? '' : `${filter} FROM ${PROFILE_TABLE} ALIAS ${writeName(audience.slug)}`;
}

export function segmentJson(
  app: App,
  catalog: Catalog,
  audience: Audience,
): z.infer<typeof SEGMENT> {
  return {
    id: audience.id,
    aid: ACCOUNT_NUMBER,
    account_id: app.logId,
    author_id: audience.createdBy,
    name: audience.name,
    slug_name: audience.slug,
    description: audience.description ?? '',
    kind: kindOf(audience),
    table: PROFILE_TABLE,
    is_public: audience.personalization,
    segment_ql: statementOf(catalog, audience),
    tags: [],
    groups: [...audience.groupIds],
    fields: fieldsIn(audience.rule).filter((name) => !isCountField(name)),
    includes: [...new Set(audiencesIn(audience.rule))],
    expires_at: timeJson(audience.expiresAt),
    invalid: !isActive(audience),
    invalid_reason: isActive(audience) ? '' : 'It has expired.',
    created: toIso(audience.createdAt),
    updated: toIso(audience.updatedAt),
  };
}

export function checkTable(table: string): void {
  if (table !== PROFILE_TABLE) throw notFound('table', table, 'table');
}
