// All that deciding on one person's runs in one journey may know. The live system and a rehearsal
// each supply it, and run the same rules on it.

import type { Activity } from '../../activity/activity.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { memoized } from '../../catalog/memo.ts';
import type { Limits } from '../../common/limits.ts';
import type { Instant } from '../../common/time.ts';
import type { LogPoint } from '../../log/point.ts';
import type { Send } from '../../message/send.ts';
import type { ProductNews } from '../../product/offer.ts';
import { holdoutPoint } from '../../profile/holdout.ts';
import type { Profile } from '../../profile/profile.ts';
import type { RuleEnv, Subject } from '../../rules/rule.ts';
import type { MembershipInterval } from '../../trigger/review.ts';
import type { Definition, Journey, Version } from '../journey.ts';
import type { UpdateStep } from '../step.ts';
import type { RunTrigger } from './events.ts';
import type { Decline, Run } from './run.ts';
import type { Signal } from './signal.ts';

export interface Traveller extends Subject {
  readonly profile: Profile;
  readonly now: Instant;
}

export interface Opening extends LogPoint {
  /** Where the journey began to run, with this trigger or an earlier one. */
  readonly running: LogPoint;
}

/** News that concerns a person. */
export interface AwaitedNews extends ProductNews {
  /** Only events that anyone could have sent show their interest. */
  readonly unproven?: true;
}

export interface RunSituation {
  readonly catalog: Catalog;
  readonly ruleEnv: RuleEnv;
  readonly limits: Pick<Limits, 'openRuns'>;
  readonly journey: Journey;
  /** Since when its present trigger has counted. Absent while the journey is stopped. */
  readonly opening: Opening | undefined;
  readonly person: Traveller;
  /** The person's in this journey, oldest first. Of those that ended long ago, only what bears on a trigger. */
  readonly runs: readonly Run[];
  readonly declines: readonly Decline[];
  /** In log order, from before the oldest open run and the oldest event that could start one. */
  readonly signals: readonly Signal[];
  versionOf(run: Run): Version;
  sendOf(sendId: string): Send | undefined;
  newSendId(): string;
  /** The person's present time in the trigger audience, and when its cause happened. */
  interval(): Promise<(MembershipInterval & { readonly time?: Instant }) | undefined>;
  /** The recent news of products that concerns the person, oldest first. */
  awaitedNews(): Promise<readonly AwaitedNews[]>;
  /** The person by the events that had been logged at a time, with or without unproven ones. */
  personAsOf(time: Instant, which: 'all' | 'proven'): Promise<Subject>;
  /** The trigger event, or those of its order. There are none if it is no longer the person's. */
  triggerEvents(trigger: RunTrigger): Promise<readonly Activity[]>;
  /** Sets the fields, once however often it is called. Answers with the reason if it could not. */
  update(run: Run, step: UpdateStep): Promise<string | undefined>;
}

export function isHeldOut(profile: Profile, journeyId: string, { holdoutPercent }: Definition) {
  return holdoutPercent > 0 && holdoutPoint(profile, journeyId) < holdoutPercent;
}

const byRef = memoized(
  (signals: readonly Signal[]) => new Map(signals.map((each) => [each.ref, each])),
);

/** Of like events in one request, the last. */
export function signalNamed({ signals }: Pick<RunSituation, 'signals'>, ref: string | undefined) {
  return ref === undefined ? undefined : byRef(signals).get(ref);
}
