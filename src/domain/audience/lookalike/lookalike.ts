import type { Fact } from '../../catalog/entity.ts';
import type { Instant } from '../../common/time.ts';
import type { Rule, Score } from '../../rules/rule.ts';
import { allOf, memberOf, NOBODY, not } from '../../segments/algebra.ts';
import { SEGMENT_FIELDS } from '../../segments/ids.ts';
import type { Trait } from '../traits.ts';

export interface LookalikeSettings {
  readonly seedId: string;
  readonly sourceId: string;
  /** How many members it has when it is trained. */
  readonly size: number;
  readonly excludedFields: readonly string[];
}

export interface Feature extends Trait {
  /** Thousandths of the log-odds that it adds. */
  readonly points: number;
}

/** A logistic regression, as the log keeps it. */
export interface Model {
  /** The most influential first. */
  readonly features: readonly Feature[];
  readonly threshold: number;
  /** Of those exactly at the threshold, those whose draw is up to this are members. */
  readonly drawMax: number;
  readonly auc: number;
  readonly trainedOn: number;
  readonly heldOut: number;
  /** The fields that were kept from it, because they give the seed away or by request. */
  readonly leftOut: readonly string[];
}

export interface Lookalike extends LookalikeSettings {
  /** Counts the requests to train, so that the answer to an older one is ignored. */
  readonly request: number;
  readonly status: 'TRAINING' | 'READY' | 'FAILED';
  readonly error: string | null;
  /** The last one that was trained. It serves while the next is. */
  readonly model: Model | null;
  readonly trainedAt: Instant | null;
}

export type LookalikeEvent =
  | Fact<'LookalikeRequested', LookalikeSettings>
  | Fact<'LookalikeTrained', { model: Model }>
  | Fact<'LookalikeFailed', { error: string }>;

/** Where each person's stable draw, from 0 up to 100, is read. */
export function drawOf(seedId: string) {
  return { field: SEGMENT_FIELDS.holdout, key: seedId };
}

/** Those whom a lookalike chooses from. */
export function candidatesRule({ seedId, sourceId }: LookalikeSettings): Rule {
  return allOf(memberOf(sourceId), not(memberOf(seedId)));
}

export function termsOf(features: readonly Feature[]): Score['terms'] {
  return features.map(({ condition, points }) => ({ rule: condition, points }));
}

export function lookalikeRule(settings: LookalikeSettings, model: Model | null): Rule {
  if (!model) return allOf(candidatesRule(settings), NOBODY);

  return allOf(candidatesRule(settings), {
    type: 'score',
    terms: termsOf(model.features),
    threshold: model.threshold,
    onTie: {
      type: 'condition',
      ...drawOf(settings.seedId),
      operator: 'AT_MOST',
      value: model.drawMax,
    },
  });
}

/** What gives another audience the same settings and model. */
export function eventsToCopy(lookalike: Lookalike, subject: string): LookalikeEvent[] {
  const { seedId, sourceId, size, excludedFields, model } = lookalike;
  const data = { seedId, sourceId, size, excludedFields };
  const requested: LookalikeEvent = { type: 'LookalikeRequested', subject, data };
  return model ? [requested, { type: 'LookalikeTrained', subject, data: { model } }] : [requested];
}
