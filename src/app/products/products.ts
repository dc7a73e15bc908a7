import { setImmediate as nextTurn } from 'node:timers/promises';
import { boundedList } from '../../domain/catalog/input.ts';
import { sameJson } from '../../domain/common/json.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { PRODUCTS_STREAM } from '../../domain/log/streams.ts';
import { changed, checkChange, type Product } from '../../domain/product/product.ts';
import type { Caller } from '../access/permissions.ts';
import { LISTED_REJECTIONS_MAX, type Rejection, type TrackResult } from '../collection/collect.ts';
import { checkPageSize, type Page, type PageRequest } from '../paging.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { untilWritten } from '../turns.ts';

type ReadDeps = Basics & Reads<'products'>;
export type WriteDeps = ReadDeps & Uses<'journal' | 'turns'> & Reads<'runner'>;

/** A long list is written in parts, so that other work gets in between. */
const PRODUCTS_AN_APPEND = 100;

/** Merges each good product into the catalogue, and gives the reason for each bad one. */
export async function upsertProducts(
  app: WriteDeps,
  caller: Caller,
  sent: readonly unknown[],
): Promise<TrackResult> {
  app.authorize(caller, 'import');
  const { accepted, rejected } = await saveProducts(app, caller, sent);
  return {
    accepted,
    duplicates: sent.length - accepted - rejected.length,
    rejectedCount: rejected.length,
    rejected: rejected.slice(0, LISTED_REJECTIONS_MAX),
  };
}

/** For a caller who has been checked. `beforeEach` hears the size of each part that is to be written. */
export async function saveProducts(
  app: WriteDeps,
  caller: Caller,
  sent: readonly unknown[],
  beforeEach?: (count: number) => Promise<void>,
) {
  const rejected: Rejection[] = [];
  let accepted = 0;
  for (const [start, part] of partsOf(sent)) {
    await beforeEach?.(part.length);
    const decided = await write(app, caller, () => decideUpserts(app, part, start));
    accepted += decided.facts.length;
    rejected.push(...decided.rejected);
  }
  return { accepted, rejected };
}

function decideUpserts({ models, limits }: ReadDeps, sent: readonly unknown[], start: number) {
  const saved = new Map<string, Product>();
  const facts: LogFact[] = [];
  const rejected: Rejection[] = [];
  for (const [index, each] of sent.entries()) {
    try {
      const change = checkChange(each, limits);
      const held = saved.get(change.sku) ?? models.products.get(change.sku);
      const product = changed(held, change, limits);
      if (sameJson(product, held)) continue;
      saved.set(product.sku, product);
      facts.push({ type: 'ProductSaved', subject: product.sku, data: product });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      rejected.push({ index: start + index, reason: error.message });
    }
  }
  return { facts, rejected };
}

/** Answers how many of them there were. */
export async function deleteProducts(
  app: WriteDeps,
  caller: Caller,
  skus: readonly string[],
): Promise<number> {
  app.authorize(caller, 'edit');
  let deleted = 0;
  for (const [, part] of partsOf([...new Set(skus)])) {
    const { facts } = await write(app, caller, () => ({
      facts: part
        .filter((sku) => app.models.products.get(sku))
        .map((subject): LogFact => ({ type: 'ProductDeleted', subject, data: {} })),
    }));
    deleted += facts.length;
  }
  return deleted;
}

export function* partsOf<T>(all: readonly T[]): Generator<[start: number, part: T[]]> {
  for (let start = 0; start < all.length; start += PRODUCTS_AN_APPEND) {
    yield [start, all.slice(start, start + PRODUCTS_AN_APPEND)];
  }
}

/** It catches up first: what looks unchanged here may have been changed on another node. */
function write<Decided extends { readonly facts: readonly LogFact[] }>(
  app: WriteDeps,
  caller: Caller,
  decide: () => Decided,
): Promise<Decided> {
  const attempt = async () => {
    await nextTurn();
    await app.models.runner.caughtUp();
    const { revision } = app.models.products;
    const decided = decide();
    const isWritten =
      decided.facts.length === 0 ||
      (await app.journal.append(PRODUCTS_STREAM, revision, decided.facts, caller.name));
    return isWritten ? decided : undefined;
  };
  return app.turns.take(PRODUCTS_STREAM, () => untilWritten(attempt));
}

export function findProduct(app: ReadDeps, caller: Caller, sku: string): Product | undefined {
  app.authorize(caller, 'read');
  return app.models.products.get(sku);
}

/** Those of them that the catalogue has. */
export function findProducts(app: ReadDeps, caller: Caller, skus: readonly string[]): Product[] {
  app.authorize(caller, 'read');
  return boundedList('skus', skus, app.limits.pageSize).flatMap(
    (sku) => app.models.products.get(sku) ?? [],
  );
}

export function listProducts(
  app: ReadDeps,
  caller: Caller,
  { search, first, after }: PageRequest & { readonly search?: string | null },
): Page<Product> {
  app.authorize(caller, 'read');
  checkPageSize(first, app.limits);
  const text = search?.trim() ?? '';
  const found = app.models.products.matching(text, after ?? '', first + 1);
  const nodes = found.slice(0, first);
  return {
    nodes,
    pageInfo: { hasNextPage: found.length > first, endCursor: nodes.at(-1)?.sku ?? null },
    totalCount: app.models.products.countMatching(text),
  };
}
