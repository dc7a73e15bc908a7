import type { Entity, Fact } from '../catalog/entity.ts';
import { sameJson } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import type { KeptRank } from '../prioritization/prioritization.ts';
import type { ProductChangeKind } from '../product/offer.ts';
import type { Awaited, EventMatch } from './event-match.ts';
import type { Step } from './step.ts';

export interface DateTrigger {
  readonly kind: 'date';
  readonly field: string;
  readonly offsetDays: number;
  readonly yearly: boolean;
  /** A time of day in the person's zone. */
  readonly at: string;
}

export const INTERESTS = ['VIEWED_OR_IN_CART', 'VIEWED', 'IN_CART'] as const;
export type Interest = (typeof INTERESTS)[number];

export interface ProductTrigger {
  readonly kind: 'product';
  readonly change: ProductChangeKind;
  /** What a person must have done with the product, in the days before the change. */
  readonly interest: Interest;
  readonly withinDays: number;
  /** It is 0 for a return to stock. */
  readonly minDropPercent: number;
}

export type Trigger =
  | { readonly kind: 'event'; readonly match: EventMatch }
  | { readonly kind: 'audience'; readonly audienceId: string; readonly includeCurrent: boolean }
  | DateTrigger
  | ProductTrigger;

export const REENTRIES = ['NEVER', 'AFTER_EXIT'] as const;
export type Reentry = (typeof REENTRIES)[number];

/** What an editor writes, and what a publish fixes as a version. */
export interface Definition {
  readonly trigger: Trigger;
  /** A path in the trigger event. A person has at most one open run for each of its values. */
  readonly key: string | null;
  /** Only its members start a run. */
  readonly audienceId: string | null;
  readonly reentry: Reentry;
  readonly reentryGapSeconds: number;
  readonly exitOn: readonly Awaited[];
  readonly goalId: string | null;
  readonly holdoutPercent: number;
  readonly steps: readonly Step[];
}

export interface Version extends Definition {
  /** The first publish makes number 1. */
  readonly number: number;
}

export interface JourneyMessage {
  readonly stepId: string;
  readonly experienceId: string;
}

export type JourneyStatus = 'DRAFT' | 'LIVE' | 'PAUSED' | 'STOPPED';

/** A trigger and a tree of steps. Its own fields are the draft. */
export interface Journey extends Entity, Definition, KeptRank {
  readonly description: string | null;
  readonly status: JourneyStatus;
  readonly published: Version | null;
  /** The experiences that its send steps have been published as, in any version. */
  readonly messages: readonly JourneyMessage[];
  /** When its last pause ended. */
  readonly resumedAt: Instant | null;
  /** The runs of versions up to this number were stopped. */
  readonly stoppedVersion: number;
}

type Editable = Definition & Pick<Journey, 'name' | 'slug' | 'description'>;

export type JourneyEvent =
  | Fact<'JourneyCreated', Editable>
  | Fact<'JourneyUpdated', Partial<Editable>>
  | Fact<'JourneyPublished', Pick<Journey, 'messages'>>
  | Fact<'JourneyPaused'>
  | Fact<'JourneyResumed'>
  | Fact<'JourneyStopped'>
  | Fact<'JourneyDeleted', KeptRank>
  | Fact<'JourneyRestored', { slug: string }>;

/** It has runs, or can get them. */
export function isRunning({ status }: Pick<Journey, 'status'>): boolean {
  return status === 'LIVE' || status === 'PAUSED';
}

/** Whether its trigger counts only from this change on. */
export function opensAfresh(before: Journey | undefined, after: Journey): boolean {
  const entrance = ({ published }: Journey) => [published?.trigger, published?.key];
  const isOpenAlready = before && isRunning(before) && sameJson(entrance(before), entrance(after));
  return isRunning(after) && !isOpenAlready;
}

export function definitionOf(source: Definition): Definition {
  const { trigger, key, audienceId, reentry, reentryGapSeconds } = source;
  const { exitOn, goalId, holdoutPercent, steps } = source;
  const entry = { trigger, key, audienceId, reentry, reentryGapSeconds };
  return { ...entry, exitOn, goalId, holdoutPercent, steps };
}

/** The draft, as the version that a publish would make of it. */
export function nextVersionOf(journey: Journey): Version {
  return { number: (journey.published?.number ?? 0) + 1, ...definitionOf(journey) };
}
