import type { Instant } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import { PRODUCTS_STREAM } from '../../domain/log/streams.ts';
import {
  newsIn,
  type Offer,
  PRICE_MEMORY_MS,
  type ProductChangeKind,
  type ProductNews,
  termsOf,
} from '../../domain/product/offer.ts';
import { NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { Projection } from '../projection.ts';

/** Bounds the work for a product whose price changes all the time. */
const WEEK_OFFERS_MAX = 1_000;

function prepare({ sql }: ReadDatabase) {
  sql.exec(`
    CREATE TABLE IF NOT EXISTS offers (
      sku TEXT, revision INTEGER, at INTEGER, json TEXT, PRIMARY KEY (sku, revision)
    ) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS product_news (
      sku TEXT, kind TEXT, at INTEGER, revision INTEGER, json TEXT, PRIMARY KEY (sku, kind, at, revision)
    ) WITHOUT ROWID;
    CREATE INDEX IF NOT EXISTS product_news_by_time ON product_news (kind, at)`);
  const texts = (query: string) => sql.prepare<unknown[], string>(query).pluck();

  return {
    add: sql.prepare('INSERT INTO offers VALUES (?, ?, ?, ?)'),
    newest: texts('SELECT json FROM offers WHERE sku = ? AND at <= ? ORDER BY revision DESC'),
    announce: sql.prepare('INSERT INTO product_news VALUES (?, ?, ?, ?, ?)'),
    news: texts(`SELECT json FROM product_news WHERE kind = ? AND at >= ? AND revision > ?
      ORDER BY revision`),
    newsOf: texts(`SELECT json FROM product_news
      WHERE sku IN (SELECT value FROM json_each(?)) AND +kind = ? AND at >= ? ORDER BY revision`),
    latest: texts('SELECT json FROM product_news WHERE kind = ? ORDER BY at DESC LIMIT 1'),
  };
}

/** Each product's price and stock over time, and the changes that can start a journey. */
export class OfferProjection implements Projection {
  readonly changes = new Listeners<void>();
  /** That of the latest news. */
  revision: number;
  private announced: number;
  private readonly statements: ReturnType<typeof prepare>;

  constructor(private readonly database: ReadDatabase) {
    this.statements = prepare(database);
    this.revision = database.load('productNewsRevision') ?? NO_STREAM;
    this.announced = this.revision;
    database.beforeCommit(() => database.save('productNewsRevision', this.revision));
  }

  apply(event: StoredEvent): void {
    if (event.stream !== PRODUCTS_STREAM) return;
    const { revision, position, metadata } = event;
    const { subject: sku, at } = metadata;
    const terms = isEvent(event, 'ProductSaved')
      ? termsOf(event.data)
      : { isDeleted: true as const };
    const offer: Offer = { sku, revision, position, at, ...terms };

    const earlier = this.since(sku, at - PRICE_MEMORY_MS);
    const [last] = earlier;
    const isSame = (key: keyof Offer) => last?.[key] === offer[key];
    if (last && isSame('price') && isSame('inStock') && isSame('isDeleted')) return;

    this.statements.add.run(sku, revision, at, JSON.stringify(offer));
    for (const news of newsIn(offer, earlier)) {
      this.statements.announce.run(sku, news.kind, at, revision, JSON.stringify(news));
      this.revision = revision;
    }
  }

  announce(): void {
    if (this.announced === this.revision) return;
    this.announced = this.revision;
    this.changes.emit();
  }

  /** How the product stood at a time, or stands now. */
  offerOf(sku: string, at: Instant = Number.MAX_SAFE_INTEGER): Offer | undefined {
    const json = this.statements.newest.get(sku, at);
    return json === undefined ? undefined : this.database.parse(json);
  }

  /** Oldest first. */
  news(kind: ProductChangeKind, since: Instant, afterRevision = NO_STREAM): ProductNews[] {
    return this.parsed(this.statements.news.all(kind, since, afterRevision));
  }

  /** Oldest first. */
  newsOf(skus: readonly string[], kind: ProductChangeKind, since: Instant): ProductNews[] {
    return this.parsed(this.statements.newsOf.all(JSON.stringify(skus), kind, since));
  }

  latestNews(kind: ProductChangeKind): ProductNews | undefined {
    return this.parsed(this.statements.latest.all(kind))[0];
  }

  /** Newest first, back to the one that held at that time. */
  private since(sku: string, time: Instant): Offer[] {
    const offers: Offer[] = [];
    for (const json of this.statements.newest.iterate(sku, Number.MAX_SAFE_INTEGER)) {
      const offer = this.database.parse<Offer>(json);
      if (offers.push(offer) === WEEK_OFFERS_MAX || offer.at <= time) break;
    }
    return offers;
  }

  private parsed(texts: readonly string[]): ProductNews[] {
    return texts.map((json) => this.database.parse(json));
  }
}
