import type { JsonObject } from '../../domain/common/json.ts';
import { DAY_MS, HOUR_MS, type Instant, MINUTE_MS, toIso } from '../../domain/common/time.ts';
import { Dice } from './dice.ts';
import { PRODUCTS, type Product, shopLinks } from './products.ts';

const HISTORY_DAYS = 180;

const PLACES = [
  { city: 'Oslo', country: 'NO', timezone: 'Europe/Oslo', lat: 59.91, lon: 10.75 },
  { city: 'Berlin', country: 'DE', timezone: 'Europe/Berlin', lat: 52.52, lon: 13.4 },
  { city: 'Munich', country: 'DE', timezone: 'Europe/Berlin', lat: 48.14, lon: 11.58 },
  { city: 'London', country: 'GB', timezone: 'Europe/London', lat: 51.51, lon: -0.13 },
  { city: 'Lisbon', country: 'PT', timezone: 'Europe/Lisbon', lat: 38.72, lon: -9.14 },
  { city: 'Denver', country: 'US', timezone: 'America/Denver', lat: 39.74, lon: -104.99 },
  { city: 'Seattle', country: 'US', timezone: 'America/Los_Angeles', lat: 47.61, lon: -122.33 },
];
const DEVICES = ['mobile', 'mobile', 'desktop', 'tablet'];
const SOURCES = ['search', 'search', 'newsletter', 'social', 'direct'];

/** One made-up person, who has a number instead of a name. */
export class Shopper {
  private readonly events: JsonObject[] = [];
  private readonly dice: Dice;
  private readonly place;
  private readonly favourites: readonly Product[];
  /** From 0 to 1. Most people are not very keen. */
  private readonly keenness: number;
  private identity: JsonObject;
  private session: JsonObject = {};
  private time = 0;

  constructor(private readonly number: number) {
    this.dice = new Dice(`shopper ${number}`);
    this.identity = { _uid: `demo-browser-${number}` };
    this.place = this.dice.pick(PLACES);
    this.keenness = this.dice.fraction() ** 2;

    const [department = ''] = this.dice.pick(PRODUCTS).category.split(' > ');
    this.favourites = PRODUCTS.filter(({ category }) => category.startsWith(department));
  }

  /** All that they did up to `now`, oldest first. */
  history(now: Instant): JsonObject[] {
    const { dice } = this;
    const visits = 1 + Math.floor(this.keenness * dice.between(2, 14));
    const daysKnown = dice.fraction() ** 1.5 * HISTORY_DAYS;
    const starts = Array.from({ length: visits }, () =>
      Math.round(now - 2 * HOUR_MS - dice.fraction() * daysKnown * DAY_MS),
    );

    for (const [visit, start] of starts.sort((a, b) => a - b).entries()) this.visit(visit, start);
    return this.events;
  }

  private visit(visit: number, start: Instant): void {
    const { dice } = this;
    this.time = start;
    this.session = {
      sessionId: `demo-${this.number}-${visit}`,
      channel: 'web',
      timezone: this.place.timezone,
      campaign: { source: dice.pick(SOURCES) },
    };

    const device = dice.pick(DEVICES);
    const seen = Array.from({ length: dice.between(1, 4) }, () =>
      dice.pick(dice.chance(0.75) ? this.favourites : PRODUCTS),
    );
    for (const product of seen) {
      const item = { ...product, ...shopLinks(product) };
      this.act('view', { site: { url: `https://shop.example${item.url}`, device }, item });
    }

    if (dice.chance(0.15)) this.signUp();
    if (dice.chance(0.25 + this.keenness / 3)) this.shop(dice.pick(seen), visit);
  }

  private shop(product: Product, visit: number): void {
    const item = { ...product, quantity: this.dice.chance(0.15) ? 2 : 1 };
    this.act('cart-add', { item });
    if (this.dice.chance(0.3)) return;

    this.signUp();
    const orderId = `demo-order-${this.number}-${visit}`;
    this.act('purchase', { item, transaction: { orderId, total: item.value * item.quantity } });
  }

  private signUp(): void {
    if (this.identity.userId) return;
    const { number, dice } = this;
    const { city, country, lat, lon } = this.place;

    const email = `shopper${number}@demo.example`;
    this.identity = { ...this.identity, userId: `demo-${number}`, email };
    this.act('register', {
      profile: {
        name: `Demo shopper ${number}`,
        address: { addressLocality: city, addressCountry: country },
        location: { lat, lon },
        consent: { email: dice.chance(0.85) },
        loyaltyTier: this.keenness > 0.7 ? 'gold' : dice.pick(['basic', 'basic', 'silver']),
        madeUp: true,
      },
    });
  }

  private act(event: string, attributes: JsonObject): void {
    this.time += this.dice.between(1, 4) * MINUTE_MS;
    const timestamp = toIso(this.time);
    this.events.push({ event, timestamp, ...this.identity, ...this.session, ...attributes });
  }
}
