import { isEvent } from '../../domain/log/events.ts';
import { PRODUCTS_STREAM } from '../../domain/log/streams.ts';
import type { Product } from '../../domain/product/product.ts';
import { NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';

function prepare({ sql }: ReadDatabase) {
  sql.exec(
    'CREATE TABLE IF NOT EXISTS products (sku TEXT PRIMARY KEY, words TEXT, json TEXT) WITHOUT ROWID',
  );

  return {
    save: sql.prepare('REPLACE INTO products VALUES (?, ?, ?)'),
    remove: sql.prepare('DELETE FROM products WHERE sku = ?'),
    get: sql.prepare<[string], string>('SELECT json FROM products WHERE sku = ?').pluck(),
    stocked: sql
      .prepare<[string, number], string>(
        "SELECT sku FROM products WHERE sku > ? AND json ->> 'inStock' IS NOT 0 ORDER BY sku LIMIT ?",
      )
      .pluck(),
    count: sql
      .prepare<[string], number>('SELECT count(*) FROM products WHERE instr(words, ?)')
      .pluck(),
    list: sql
      .prepare<[string, string, number], string>(
        'SELECT json FROM products WHERE instr(words, ?) AND sku > ? ORDER BY sku LIMIT ?',
      )
      .pluck(),
  };
}

const searchable = (text: string) => text.normalize('NFKC').toLowerCase();

/** The catalogue of products. */
export class ProductProjection implements Projection {
  private readonly statements: ReturnType<typeof prepare>;
  /** That of the products' stream. */
  revision: number;

  constructor(database: ReadDatabase) {
    this.statements = prepare(database);
    this.revision = database.load('productsRevision') ?? NO_STREAM;
    database.beforeCommit(() => database.save('productsRevision', this.revision));
  }

  apply(event: StoredEvent): void {
    if (event.stream !== PRODUCTS_STREAM) return;
    this.revision = event.revision;

    if (isEvent(event, 'ProductSaved')) {
      const { sku, name, category } = event.data;
      const words = searchable([sku, name, category].join('\n'));
      this.statements.save.run(sku, words, JSON.stringify(event.data));
    } else if (isEvent(event, 'ProductDeleted')) {
      this.statements.remove.run(event.metadata.subject);
    }
  }

  get(sku: string): Product | undefined {
    const json = this.statements.get.get(sku);
    return json === undefined ? undefined : JSON.parse(json);
  }

  /** Those whose SKU, name or category holds the text, in the order of their SKUs. */
  matching(text: string, afterSku: string, count: number): Product[] {
    return this.statements.list
      .all(searchable(text), afterSku, count)
      .map((json) => JSON.parse(json));
  }

  /** Those that are not said to be out of stock, in order. */
  stockedSkus(afterSku: string, count: number): string[] {
    return this.statements.stocked.all(afterSku, count);
  }

  countMatching(text: string): number {
    return this.statements.count.get(searchable(text)) ?? 0;
  }
}
