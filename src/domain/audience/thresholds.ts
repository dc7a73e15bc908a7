import type { Instant } from '../common/time.ts';
import type { LogPoint } from '../log/point.ts';
import type { Threshold, Thresholds } from '../rules/rule.ts';

/** An import without `trigger`, or the undo of any. Neither may set off a message. */
export interface QuietChange {
  readonly importId: string;
  readonly isUndo?: true;
}

export interface Measurement extends Threshold {
  /** Stands for the formula and rates that the field had. */
  readonly fieldVersion?: string;
  /** Whoever it takes in was put there by this. */
  readonly movedBy?: QuietChange;
  /** Where other events have brought the share's end since `value`, which stays until midnight. */
  readonly driftedTo?: number;
}

/** The data of `ThresholdsMeasured`. A threshold rests on everyone, so it has to be logged. */
export interface MeasuredThresholds {
  /** By `shareName`. */
  readonly thresholds: Readonly<Record<string, Measurement>>;
}

export interface LoggedThreshold extends Measurement, LogPoint {}

/** The threshold that is in force once more, with a note of where the share would end now. */
export function restated(logged: Measurement, driftedTo: number): Measurement {
  const { value, among, isDate, fieldVersion } = logged;
  return { value, among, isDate, fieldVersion, driftedTo };
}

export function hasMoved({ value }: Threshold, logged: Measurement | undefined): boolean {
  return value !== (logged?.driftedTo ?? logged?.value);
}

/** Every threshold that was logged. Each holds from its own time until the next. */
export class ThresholdLog implements Thresholds {
  /** That of the stream's last event. */
  revision = -1;
  private readonly byName = new Map<string, LoggedThreshold[]>();

  add({ at, position }: LogPoint, thresholds: MeasuredThresholds['thresholds']): void {
    this.revision += 1;
    for (const [name, threshold] of Object.entries(thresholds)) {
      const logged = this.byName.get(name) ?? [];
      // Log order wins over a node whose clock is behind.
      logged.push({ ...threshold, position, at: Math.max(at, logged.at(-1)?.at ?? at) });
      this.byName.set(name, logged);
    }
  }

  latest(name: string): LoggedThreshold | undefined {
    return this.byName.get(name)?.at(-1);
  }

  at(name: string, time: Instant): LoggedThreshold | undefined {
    return this.byName.get(name)?.findLast(({ at }) => at <= time);
  }

  /** What moved it at this very time, if that may set off no message. */
  quietChangeAt(name: string, time: Instant): QuietChange | undefined {
    return this.byName.get(name)?.findLast(({ at, movedBy }) => at === time && movedBy)?.movedBy;
  }

  nextAfter(name: string, time: Instant): Instant | undefined {
    const logged = this.byName.get(name) ?? [];
    return logged[logged.findLastIndex(({ at }) => at <= time) + 1]?.at;
  }
}
