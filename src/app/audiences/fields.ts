import { numberBetween } from '../../domain/catalog/input.ts';
import { allLive, find } from '../../domain/catalog/lookup.ts';
import type { FieldDefinition, FieldType } from '../../domain/common/field.ts';
import { badInput, notFound } from '../../domain/common/refusal.ts';
import { BUILT_IN_FIELDS, PLACE_FIELDS, SYSTEM_FIELDS } from '../../domain/profile/fields.ts';
import { INFERRED } from '../../domain/profile/traits.ts';
import { Column } from '../../domain/rules/columns/column.ts';
import * as statistics from '../../domain/rules/columns/statistics.ts';
import { operatorsFor } from '../../domain/rules/operators.ts';
import { resolvePlace } from '../../domain/rules/place.ts';
import type { Operator } from '../../domain/rules/rule.ts';
import type { Survey } from '../../projections/columns/field-survey.ts';
import { type Caller, fewestShownTo } from '../access/permissions.ts';
import { checkPageSize, type Page, type PageRequest, pageOf } from '../paging.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'membership' | 'profiles' | 'survey'>;

const BUCKETS_MAX = 200;
const TOPICS_MAX = 20;

export interface CatalogField {
  /** The same as its name. */
  readonly id: string;
  readonly name: string;
  readonly description?: string;
  readonly type: FieldType;
  readonly valueType?: FieldType;
  readonly operators: readonly Operator[];
  readonly valueOperators: readonly Operator[];
  readonly sources: readonly string[];
  readonly coverage: number;
  readonly matchingKeys: readonly string[];
}

export interface FieldFilter {
  readonly search?: string | null;
  readonly source?: string | null;
  readonly type?: FieldType | null;
  readonly coverageAtLeast?: number | null;
}

function containing(search: string | null | undefined): (text: unknown) => boolean {
  const wanted = search?.trim().toLowerCase();
  return wanted ? (text) => String(text).toLowerCase().includes(wanted) : () => true;
}

/** What a search reads: "total spent" finds `totalSpent`, and "geo" every field about a place. */
function wordsFor({ name, description = '', type }: CatalogField): string {
  const spaced = name.replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2').replace(/[_.-]+/g, ' ');
  const isPlace = type === 'geo' || PLACE_FIELDS.includes(name);
  return [spaced, description, isPlace ? 'geography' : ''].join(' ');
}

/** From the start of one of its words, so that "geo" does not find `averageOrder`. */
function spellsName(search: string, name: string): boolean {
  const wanted = search.trim().toLowerCase();
  const starts = [...name.matchAll(/^|[^a-z]|(?<![a-z])[a-z]/g)].map(({ index }) => index);
  return starts.some((start) => name.slice(start).toLowerCase().startsWith(wanted));
}

function describe(app: Deps, definition: FieldDefinition, survey: Survey): CatalogField {
  const { name, description, type } = definition;
  const valueType =
    type === 'map' ? (definition.valueType ?? survey.valueTypes.get(name)) : undefined;
  return {
    id: name,
    name,
    description,
    type,
    valueType,
    operators: operatorsFor(type),
    valueOperators: valueType ? operatorsFor(valueType) : [],
    sources: app.models.profiles.fields.sourcesOf(name),
    coverage: survey.coverage.get(name) ?? 0,
    matchingKeys: [],
  };
}

/** Built-in and computed fields, and every other that an event has set, by name. */
export async function listFields(
  app: Deps,
  caller: Caller,
  request: FieldFilter & PageRequest,
): Promise<Page<CatalogField>> {
  app.authorize(caller, 'read');
  const { search, source, type } = request;
  const coverageMin = numberBetween('coverageAtLeast', request.coverageAtLeast ?? 0, 0, 1);
  const matches = containing(search);

  const survey = await app.models.survey.current();
  const registry = app.models.profiles.fields;
  const topics = search?.trim()
    ? [...survey.topics].filter(matches).sort().slice(0, TOPICS_MAX)
    : [];
  const names = new Set([
    ...BUILT_IN_FIELDS.keys(),
    ...registry.computedNames(),
    ...allLive(app.catalog, 'topics').map(({ slug }) => `consent.${slug}`),
    ...registry.seen.keys(),
  ]);
  const fields = [...names]
    .filter((name) => !SYSTEM_FIELDS.includes(name) && !name.startsWith(INFERRED))
    .sort((a, b) => a.localeCompare(b, 'en'))
    .flatMap((name) => registry.definitionOf(name) ?? [])
    .map((definition) => describe(app, definition, survey))
    .map((field) => (field.name === 'affinities' ? { ...field, matchingKeys: topics } : field));

  const isFound = (field: CatalogField) =>
    matches(find(app.catalog, 'computedFields', field.name)?.name ?? '') ||
    matches(wordsFor(field)) ||
    spellsName(search ?? '', field.name) ||
    field.matchingKeys.length > 0;
  const keep = (field: CatalogField) =>
    isFound(field) &&
    field.coverage >= coverageMin &&
    (type == null || field.type === type) &&
    (source == null || field.sources.includes(source));
  return pageOf(fields, request, app.limits, keep);
}

/** It takes the names that a rule takes. */
export async function findField(
  app: Deps,
  caller: Caller,
  name: string,
): Promise<CatalogField | undefined> {
  app.authorize(caller, 'read');
  const { fieldOf } = app.contextFor(caller);
  const { field, key } = resolvePlace({ field: name }, fieldOf);
  const definition = key === undefined ? fieldOf(field) : undefined;
  return definition && describe(app, definition, await app.models.survey.current());
}

export async function getField(app: Deps, caller: Caller, name: string): Promise<CatalogField> {
  const field = await findField(app, caller, name);
  if (!field) throw notFound('field', name, 'field');
  return field;
}

export async function allFields(app: Deps, caller: Caller): Promise<CatalogField[]> {
  const fields: CatalogField[] = [];
  for (let hasMore = true; hasMore; ) {
    const request = { first: app.limits.pageSize, after: fields.at(-1)?.id };
    const { nodes, pageInfo } = await listFields(app, caller, request);
    fields.push(...nodes);
    hasMore = pageInfo.hasNextPage;
  }
  return fields;
}

export function listSources(app: Deps, caller: Caller): string[] {
  app.authorize(caller, 'read');
  return app.models.profiles.fields.sources();
}

function fromColumn<T>(
  app: Deps,
  caller: Caller,
  { name, type }: CatalogField,
  key: string | null | undefined,
  read: (column: Column) => T,
): Promise<T> {
  app.authorize(caller, 'read');
  if (key != null && type !== 'map') {
    throw badInput('key', `"${name}" is a ${type} field. Only a map has keys.`);
  }
  const place = { field: name, key: key ?? undefined };
  return app.models.membership.columns.use([place], (columnOf) =>
    read(columnOf(place.field, place.key) ?? new Column()),
  );
}

export interface ValuesRequest {
  readonly key?: string | null;
  readonly search?: string | null;
  readonly first: number;
}

export function profilesWith(app: Deps, caller: Caller, field: CatalogField, key?: string | null) {
  return fromColumn(app, caller, field, key, statistics.coverage);
}

function shownTo<T extends { readonly count: number }>(caller: Caller, values: T[]): T[] {
  return values.filter(({ count }) => count >= fewestShownTo(caller));
}

export function topValuesOf(
  app: Deps,
  caller: Caller,
  field: CatalogField,
  request: ValuesRequest,
) {
  checkPageSize(request.first, app.limits);
  return fromColumn(app, caller, field, request.key, (column) =>
    shownTo(
      caller,
      statistics.topValues(column, request.first, undefined, containing(request.search)),
    ),
  );
}

export function keysOf(app: Deps, caller: Caller, field: CatalogField, request: ValuesRequest) {
  checkPageSize(request.first, app.limits);
  return fromColumn(app, caller, field, undefined, (column) =>
    shownTo(
      caller,
      statistics.mapKeys(column, request.first, undefined, containing(request.search)),
    ),
  );
}

export function histogramOf(
  app: Deps,
  caller: Caller,
  field: CatalogField,
  key: string | null | undefined,
  buckets: number,
) {
  numberBetween('buckets', buckets, 1, BUCKETS_MAX);
  return fromColumn(app, caller, field, key, (column) =>
    statistics.histogram(column, buckets, undefined, fewestShownTo(caller)),
  );
}
