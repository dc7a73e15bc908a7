import { COUNTED, type CountedKind } from '../decision/events.ts';
import { rateOf } from '../decision/learning.ts';
import { type DecisionRecord, hasOutcome, isUndelivered } from '../decision/record.ts';
import { fromUnits } from '../profile/money.ts';
import { Sums } from '../profile/sums.ts';
import { conversionTimeOf, earningsOf, type RevenueSource } from './revenue.ts';
import { RESPONSES, type Response } from './tracked.ts';

export const LINKS_MAX = 100;

/** Where a delivery was made. */
export type Place = Pick<DecisionRecord, 'experienceId' | 'stageId' | 'campaignId'>;

/** Deliveries with the same outcomes, and with no links, orders or conversion. */
export interface DeliveryGroup extends Place, Pick<DecisionRecord, 'outcomes'> {
  /** The row of each one's person. */
  readonly people: readonly number[];
}

/** Some deliveries and what came of them, whenever that was. */
export class Totals {
  /** The rows of those who were delivered to. */
  readonly people = new Set<number>();
  private impressions = 0;
  private undelivered = 0;
  private bouncedAtOnce = 0;
  private conversions = 0;
  private orders = 0;
  private readonly converters = new Set<number>();
  private readonly outcomes = new Map<CountedKind, number>();
  private readonly clicksByLink = new Map<string, number>();
  private readonly revenue = new Sums();
  /** Of those delivered, how many could never have had each response. */
  private readonly untracked = new Map<Response, number>();

  constructor(
    private readonly source: RevenueSource,
    private readonly trackedIn: (experienceId: string) => readonly Response[] = () => RESPONSES,
  ) {}

  add(record: DecisionRecord): void {
    const { experienceId, outcomes, person } = record;
    this.addGroup({ experienceId, outcomes, people: [person] });
    for (const link of new Set(record.clicks.flatMap((click) => click.link ?? []))) {
      this.clicksByLink.set(link, (this.clicksByLink.get(link) ?? 0) + 1);
    }
    if (record.convertedAt !== null || record.credits.length > 0) this.addEarnings(record);
  }

  addGroup(group: Pick<DeliveryGroup, 'experienceId' | 'outcomes' | 'people'>): void {
    const size = group.people.length;
    this.impressions += size;
    for (const person of group.people) this.people.add(person);
    for (const kind of COUNTED) {
      if (hasOutcome(group, kind)) this.outcomes.set(kind, this.count(kind) + size);
    }
    if (isUndelivered(group)) this.undelivered += size;
    else this.addUntracked(group, size);
  }

  /** Mails that the mail server refused for good, and that so have no delivery. */
  addBounces(count: number): void {
    this.bouncedAtOnce += count;
  }

  get figures() {
    const [reached, converted] = [this.people.size, this.converters.size];
    const sent = this.impressions + this.bouncedAtOnce;
    const delivered = this.impressions - this.undelivered;
    const bounces = this.count('bounce') + this.bouncedAtOnce;
    const ofTracked = (kind: Response, wins = this.count(kind)) =>
      rateOf({ trials: delivered - (this.untracked.get(kind) ?? 0), wins });

    return {
      reached,
      impressions: this.impressions,
      sent,
      delivered,
      deliveryRate: rateOf({ trials: sent, wins: delivered }),
      bounces,
      bounceRate: rateOf({ trials: sent - (this.untracked.get('bounce') ?? 0), wins: bounces }),
      blocked: sent - delivered - bounces,
      opens: this.count('open'),
      openRate: ofTracked('open'),
      clicks: this.count('click'),
      clickRate: ofTracked('click'),
      links: [...this.clicksByLink]
        .sort(([urlA, a], [urlB, b]) => b - a || (urlA < urlB ? -1 : 1))
        .slice(0, LINKS_MAX)
        .map(([url, clicks]) => ({ url, clicks, clickRate: ofTracked('click', clicks) })),
      unsubscribes: this.count('unsubscribe'),
      unsubscribeRate: ofTracked('unsubscribe'),
      complaints: this.count('complaint'),
      complaintRate: ofTracked('complaint'),
      machineOpens: this.count('machineOpen'),
      machineClicks: this.count('machineClick'),
      dismissals: this.count('dismiss'),
      submissions: this.count('submit'),
      conversions: this.conversions,
      converted,
      conversionRate: rateOf({ trials: reached, wins: converted }),
      orders: this.orders,
      revenue: fromUnits(this.revenue.total(this.source.settings)),
    };
  }

  private addUntracked(
    group: Pick<DeliveryGroup, 'experienceId' | 'outcomes'>,
    size: number,
  ): void {
    const tracked = this.trackedIn(group.experienceId);
    for (const kind of RESPONSES) {
      if (tracked.includes(kind) || hasOutcome(group, kind)) continue;
      this.untracked.set(kind, (this.untracked.get(kind) ?? 0) + size);
    }
  }

  private addEarnings(record: DecisionRecord): void {
    const { orders, revenue } = earningsOf(record, this.source);
    this.orders += orders;
    this.revenue.addAll(revenue);
    if (conversionTimeOf(record, this.source) === null) return;

    this.conversions += 1;
    this.converters.add(record.person);
  }

  private count(kind: CountedKind): number {
    return this.outcomes.get(kind) ?? 0;
  }
}

export type Figures = Totals['figures'];
