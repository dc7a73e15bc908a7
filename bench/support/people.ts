// Made-up customers of a made-up shop. A person's number alone decides their events.
import { DAY_MS } from '../../src/domain/common/time.ts';
import { Random } from './random.ts';

/** The histories end here, and a benchmark's server starts its clock here. */
export const NOW = Date.parse('2027-03-01T12:00:00Z');

export const CITIES = [
  { country: 'US', city: 'New York', lat: 40.71, lon: -74.01 },
  { country: 'US', city: 'Chicago', lat: 41.88, lon: -87.63 },
  { country: 'GB', city: 'London', lat: 51.51, lon: -0.13 },
  { country: 'DE', city: 'Berlin', lat: 52.52, lon: 13.4 },
  { country: 'FR', city: 'Paris', lat: 48.86, lon: 2.35 },
  { country: 'NO', city: 'Oslo', lat: 59.91, lon: 10.75 },
  { country: 'SE', city: 'Stockholm', lat: 59.33, lon: 18.07 },
  { country: 'JP', city: 'Tokyo', lat: 35.68, lon: 139.69 },
];
export const CATEGORIES = ['Shoes', 'Jackets', 'Tents', 'Bikes', 'Skis', 'Maps', 'Bags', 'Food'];
export const PLANS = ['free', 'silver', 'gold'];
export const DEVICES = ['mobile', 'desktop', 'tablet'];
const CHANNELS = ['web', 'email', 'push', 'ads'];
const FIRST_NAMES = ['Ana', 'Ben', 'Cleo', 'Dev', 'Eli', 'Fay', 'Gus', 'Hana', 'Ivo', 'Jun'];
const SKUS_IN_CATEGORY = 25;

export const userIdOf = (person: number) => `user-${person}`;
export const emailOf = (person: number) => `person${person}@example.com`;

function item(random: Random, category: string) {
  const sku = `${category.toUpperCase()}-${random.below(SKUS_IN_CATEGORY)}`;
  return { sku, category, value: (500 + random.below(20_000)) / 100 };
}

function traits(random: Random, plan: string) {
  const { country, city, lat, lon } = random.pick(CITIES);
  return {
    firstName: random.pick(FIRST_NAMES),
    plan,
    age: 18 + random.below(60),
    newsletter: random.chance(0.4),
    renewal: new Date(NOW + (random.below(365) - 30) * DAY_MS).toISOString(),
    address: { addressCountry: country, addressLocality: city },
    location: { lat: lat + random.next() - 0.5, lon: lon + random.next() - 0.5 },
  };
}

/** A view, a cart change or a purchase, with no time: it happens as it arrives. */
export function activityOf(person: number, random: Random, purchaseChance = 0.15) {
  const category = random.pick(CATEGORIES);
  const common = {
    userId: userIdOf(person),
    channel: random.pick(CHANNELS),
    sessionId: `s${random.below(1_000)}`,
    item: item(random, category),
  };
  if (random.chance(purchaseChance)) return { event: 'purchase', ...common };
  if (random.chance(0.1)) return { event: 'cart-add', ...common };

  const url = `https://shop.example.com/${category.toLowerCase()}`;
  return { event: 'view', ...common, site: { url, device: random.pick(DEVICES) } };
}

/** About three events over the last 90 days. The first also says who the person is. */
export function historyOf(person: number): object[] {
  const random = new Random(person);
  const plan = random.pick(PLANS);
  const identity = {
    email: random.chance(0.7) ? emailOf(person) : undefined,
    profile: traits(random, plan),
  };

  // Better plans buy more, which gives a lookalike model something to find.
  const purchaseChance = 0.08 + 0.2 * PLANS.indexOf(plan);
  return Array.from({ length: 1 + Math.floor(random.next() ** 2 * 7) }, (_, index) => ({
    ...activityOf(person, random, purchaseChance),
    timestamp: NOW - random.below(90 * 86_400) * 1_000,
    ...(index === 0 ? identity : {}),
  }));
}
