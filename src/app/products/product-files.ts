import { limitExceeded } from '../../domain/common/refusal.ts';
import type { ProductReport, RefusedProduct } from '../../domain/product/feed/reading.ts';
import {
  type ProductFile,
  type ProductRow,
  readProducts,
} from '../../files/products/read-products.ts';
import { fileSource } from '../../files/source.ts';
import { Workspace } from '../../files/workspace.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics } from '../services.ts';
import { saveProducts, type WriteDeps } from './products.ts';

const LISTED_REFUSALS_MAX = 50;
const SHOWN_SKU_LENGTH_MAX = 100;
const STALE_SALE =
  "Some sales begin or end later. Today's prices were taken: import the file again then, or add it as a feed.";

export async function readProductFile(
  app: Basics,
  bytes: AsyncIterable<Uint8Array>,
): Promise<ProductFile> {
  const { productFileBytes } = app.limits;
  const tooLarge = () => {
    const message = `A file of products has at most ${productFileBytes} bytes, packed or unpacked.`;
    return limitExceeded('productFileBytes', message, 'file');
  };
  async function* capped() {
    let size = 0;
    for await (const chunk of bytes) {
      size += chunk.length;
      if (size > productFileBytes) throw tooLarge();
      yield chunk;
    }
  }

  const workspace = new Workspace(productFileBytes, tooLarge);
  try {
    const file = fileSource(await workspace.spool(capped()), 'products');
    const { currency } = app.catalog.settings;
    return await readProducts(file, { currency, now: app.clock.now() }, workspace);
  } finally {
    await workspace.close();
  }
}

/** `beforeEach` is called before each part is written. */
export async function saveRows(
  app: WriteDeps,
  caller: Caller,
  rows: readonly ProductRow[],
  beforeEach?: (count: number) => Promise<void>,
): Promise<Omit<ProductReport, 'notes'>> {
  const good = rows.filter((row) => 'change' in row);
  const { accepted, rejected } = await saveProducts(
    app,
    caller,
    good.map(({ change }) => change),
    beforeEach,
  );
  const reasons = new Map<ProductRow | undefined, string>(
    rejected.map(({ index, reason }) => [good[index], reason]),
  );

  const refused = rows.flatMap((row): RefusedProduct[] => {
    const reason = 'problem' in row ? row.problem : reasons.get(row);
    return reason ? [{ line: row.line, sku: row.sku?.slice(0, SHOWN_SKU_LENGTH_MAX), reason }] : [];
  });
  return {
    changed: accepted,
    unchanged: rows.length - accepted - refused.length,
    refusedCount: refused.length,
    refused: refused.slice(0, LISTED_REFUSALS_MAX),
  };
}

/** Merges a file's products into the catalogue. Those that it does not list stay as they are. */
export async function importProducts(
  app: WriteDeps,
  caller: Caller,
  bytes: AsyncIterable<Uint8Array>,
): Promise<ProductReport> {
  app.authorize(caller, 'import');
  const { rows, notes, nextSaleAt } = await readProductFile(app, bytes);
  const saved = await saveRows(app, caller, rows);
  return { ...saved, notes: nextSaleAt === undefined ? notes : [STALE_SALE, ...notes] };
}
