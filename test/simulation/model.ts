// What the shop knows to be true, in far less code than Baton needs. It never asks Baton anything.
import { JOURNEY_SLUGS, Journey, type JourneySlug } from './journey-model.ts';

export type Kind = 'userId' | 'email';
export const KINDS: Kind[] = ['userId', 'email'];

/** `offers` is opt-in. */
export const TOPICS = ['news', 'offers'] as const;
export type Topic = (typeof TOPICS)[number];

/** What has been said under one identifier. A merge joins two of these, and a split parts them. */
interface Half {
  orders: Map<string, number>;
  plan?: { name: string; step: number };
}

export class Customer {
  /** Part of each of their values, so that a search of the disk finds any of them. */
  readonly mark: string;
  readonly userId: string;
  readonly email: string;
  readonly firstName: string;
  readonly halves: Record<Kind, Half> = {
    userId: { orders: new Map() },
    email: { orders: new Map() },
  };

  link: 'APART' | 'MERGED' | 'SPLIT' = 'APART';
  hasOptedOut = false;
  readonly topics: Partial<Record<Topic, boolean>> = {};
  /** When they last got a confirmation mail. */
  confirmationAt = Number.NEGATIVE_INFINITY;
  hasDeadMailbox = false;
  isErased = false;
  readonly mailsReceived = new Set<string>();

  constructor(serial: number) {
    this.mark = `zq${serial}qz`;
    this.userId = `user-${this.mark}`;
    this.email = `${this.mark}@example.com`;
    this.firstName = `Name ${this.mark}`;
  }

  /** What the profile that holds this identifier should say. */
  profileBy(kind: Kind) {
    const kinds = this.link === 'MERGED' ? KINDS : [kind];
    const halves = kinds.map((each) => this.halves[each]);
    const plans = halves.flatMap(({ plan }) => plan ?? []).sort((a, b) => b.step - a.step);
    const totals = halves.flatMap(({ orders }) => [...orders.values()]);
    return {
      userId: kinds.includes('userId') ? this.userId : undefined,
      email: kinds.includes('email') ? this.email : undefined,
      firstName: this.firstName,
      plan: plans[0]?.name,
      totalSpent: totals.reduce((sum, total) => sum + total, 0),
    };
  }

  wants(topic: Topic) {
    return this.topics[topic] ?? topic !== 'offers';
  }

  get isReachable() {
    return !this.isErased && !this.hasOptedOut && !this.hasDeadMailbox;
  }
}

export interface Mail {
  slug: string;
  audience: 'members' | 'buyers' | 'all';
  topic?: Topic;
  edition: number;
  isPublished: boolean;
  /** For a broadcast or a receipt: those whom it was for when it was queued. */
  recipients?: Customer[];
  isTransactional?: true;
}

export interface Order {
  customer: Customer;
  kind: Kind;
  orderId: string;
}

export const BUYERS_SPEND = 100;

export class Model {
  readonly customers: Customer[] = [];
  readonly mails: Mail[] = [];
  readonly orders: Order[] = [];
  readonly journeys = Object.fromEntries(
    JOURNEY_SLUGS.map((slug) => [slug, new Journey(slug)]),
  ) as Record<JourneySlug, Journey>;
  /** The message ids of the journeys' mails that have arrived. */
  readonly journeyMails = new Set<string>();
  /** The plans that the audience `members` takes. */
  memberPlans = ['gold'];

  get living() {
    return this.customers.filter(({ isErased }) => !isErased);
  }

  journeyWithId(id: string): Journey {
    return Object.values(this.journeys).find((each) => each.id === id);
  }

  /** Why this mail must not go to this customer now. */
  objectionTo(mail: Mail, customer: Customer): string | undefined {
    if (customer.mailsReceived.has(mail.slug)) return 'has had it';
    if (customer.isErased) return 'is erased';
    if (customer.hasOptedOut && !mail.isTransactional) return 'has opted out';
    if (mail.topic && !customer.wants(mail.topic)) return `does not want ${mail.topic}`;
    if (!mail.isPublished) return 'should not, since it is unpublished';

    const isFor = mail.recipients?.includes(customer) ?? this.isIn(mail.audience, customer);
    return isFor ? undefined : 'is not in its target';
  }

  isIn(audience: Mail['audience'], customer: Customer): boolean {
    const { plan, totalSpent } = customer.profileBy('email');
    return {
      all: true,
      members: this.memberPlans.includes(plan),
      buyers: totalSpent >= BUYERS_SPEND,
    }[audience];
  }
}
