import type { JsonObject } from '../../domain/common/json.ts';
import { DAY_MS, HOUR_MS, type Instant, MINUTE_MS, toIso } from '../../domain/common/time.ts';
import type { OutcomeKind } from '../../domain/decision/events.ts';
import type { Experience } from '../../domain/experience/experience.ts';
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

/** What each widget persuades people to do, and how often. Results and learning find this out. */
const APPEAL: Readonly<Record<string, readonly [OutcomeKind, number]>> = {
  ten_percent_off: ['submit', 0.36],
  trail_guide: ['submit', 0.26],
  free_shipping: ['click', 0.2],
  picked_for_you: ['click', 0.12],
  welcome_back: ['convert', 0.25],
};

function birthDateOf(number: number): string {
  const daysSince1970 = new Dice(`birth ${number}`).between(0, 30 * 365);
  return toIso(daysSince1970 * DAY_MS).slice(0, 'YYYY-MM-DD'.length);
}

/** One made-up person, who has a number instead of a name. */
export class Shopper {
  readonly browserId: string;
  /** The shop learns it when they sign up. */
  readonly email: string;
  /** The last that they saw. */
  page = '';
  private readonly events: JsonObject[] = [];
  private readonly dice: Dice;
  private readonly place;
  private readonly favourites: readonly Product[];
  /** From 0 to 1. Most people are not very keen. */
  private readonly keenness: number;
  private identity: JsonObject;
  private session: JsonObject = {};
  private time = 0;
  private visits = 0;
  private seen: readonly Product[] = [];
  private refunds: { at: Instant; transaction: JsonObject }[] = [];
  private persuadedBy: OutcomeKind | undefined;

  constructor(private readonly number: number) {
    this.dice = new Dice(`shopper ${number}`);
    this.browserId = `demo-browser-${number}`;
    this.email = `shopper${number}@demo.example`;
    this.identity = { _uid: this.browserId };
    this.place = this.dice.pick(PLACES);
    this.keenness = this.dice.fraction() ** 2;

    const [department = ''] = this.dice.pick(PRODUCTS).category.split(' > ');
    this.favourites = PRODUCTS.filter(({ category }) => category.startsWith(department));
  }

  /** When they come, oldest first. More people find the shop once its campaigns run. */
  visitTimes(launch: Instant, end: Instant): Instant[] {
    const { dice } = this;
    const since = dice.chance(0.55) ? launch : end - HISTORY_DAYS * DAY_MS;
    const visits = dice.between(1, 2) + Math.floor(this.keenness * dice.between(2, 14));

    const times: Instant[] = [];
    let time = Math.floor(since + dice.fraction() * (end - since));
    while (time < end && times.length < visits) {
      times.push(time);
      const hasLapsed = dice.chance(0.3);
      time += hasLapsed ? dice.between(65, 150) * DAY_MS : dice.between(24, 24 * 14) * HOUR_MS;
    }
    return times;
  }

  /** Starts a visit. */
  browse(start: Instant): JsonObject[] {
    const { dice } = this;
    this.time = start;
    this.visits += 1;
    this.persuadedBy = undefined;
    this.session = {
      sessionId: `demo-${this.number}-${this.visits}`,
      channel: 'web',
      timezone: this.place.timezone,
      campaign: { source: dice.pick(SOURCES) },
    };

    const device = dice.pick(DEVICES);
    this.seen = Array.from({ length: dice.between(1, 4) }, () =>
      dice.pick(dice.chance(0.75) ? this.favourites : PRODUCTS),
    );
    for (const product of this.seen) {
      const item = { ...product, ...shopLinks(product) };
      this.page = `https://shop.example${item.url}`;
      this.act('view', { site: { url: this.page, device }, item });
    }
    return this.events.splice(0);
  }

  /** What they do with a widget, if anything. */
  react({ slug }: Experience): OutcomeKind | undefined {
    const [outcome, chance = 0] = APPEAL[slug] ?? [];
    if (!this.dice.chance(chance)) return this.dice.chance(0.4) ? 'dismiss' : undefined;
    this.persuadedBy = outcome;
    return outcome;
  }

  /** Ends the visit, perhaps by signing up or buying. */
  leave(from = this.time): JsonObject[] {
    const { dice } = this;
    this.time = from;
    if (this.persuadedBy === 'submit' || dice.chance(0.1)) this.signUp();
    const isTempted = this.persuadedBy === 'click' || this.persuadedBy === 'convert';
    if (isTempted || dice.chance(0.15 + this.keenness / 2)) {
      this.shop(dice.pick(this.seen));
    }
    return this.events.splice(0);
  }

  /** Gives each refund once, when its time has come. */
  refundsBy(time: Instant): JsonObject[] {
    const due = this.refunds.filter(({ at }) => at <= time);
    this.refunds = this.refunds.filter(({ at }) => at > time);
    return due.map(({ at, transaction }) => ({
      event: 'refund',
      timestamp: toIso(at),
      passive: true,
      ...this.identity,
      transaction,
    }));
  }

  private shop(product: Product): void {
    const visit = `${this.number}-${this.visits}`;
    const extras = new Dice(`cart ${visit}`);
    const cart = { cartId: `demo-cart-${visit}`, returnUrl: '/demo/cart' };
    const lineOf = (each: Product, quantity: number) => ({ ...each, ...shopLinks(each), quantity });
    const second = this.seen.find((each) => each !== product);

    const items = [lineOf(product, this.dice.chance(0.15) ? 2 : 1)];
    if (second && extras.chance(0.3)) items.push(lineOf(second, 1));
    this.act('cart-add', { items, cart });
    if (this.persuadedBy !== 'convert' && this.dice.chance(0.3)) return;

    this.signUp();
    const cents = items.reduce((sum, { value, quantity }) => sum + value * 100 * quantity, 0);
    const transaction = { orderId: `demo-order-${visit}`, total: Math.round(cents) / 100 };
    this.act('purchase', { items, cart, transaction });
    if (extras.chance(0.18)) {
      this.refunds.push({ at: this.time + extras.between(24, 24 * 10) * HOUR_MS, transaction });
    }
  }

  private signUp(): void {
    if (this.identity.userId) return;
    const { number, dice, email } = this;
    const { city, country, lat, lon } = this.place;

    this.identity = { ...this.identity, userId: `demo-${number}`, email };
    this.act('register', {
      profile: {
        name: `Demo shopper ${number}`,
        address: { addressLocality: city, addressCountry: country },
        location: { lat, lon },
        consent: { email: dice.chance(0.85) },
        loyaltyTier: this.keenness > 0.7 ? 'gold' : dice.pick(['basic', 'basic', 'silver']),
        birthDate: birthDateOf(number),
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
