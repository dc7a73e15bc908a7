// A person's habits: how often they come, where to, and what interests them. These cells are much of
// the work of folding an event, and only fields read them.
import type { Activity } from '../activity/activity.ts';
import { type Cell, combine, type Recorder } from './cells.ts';
import { ENGAGEMENT_CELLS, recordEngagement } from './engagement.ts';
import { INTEREST, recordInterest } from './scores.ts';

export const HABITS: ReadonlySet<string> = new Set([...ENGAGEMENT_CELLS, INTEREST]);

export function recordHabits(activity: Activity, record: Recorder): void {
  recordEngagement(activity, record);
  recordInterest(activity, record);
}

/** Facts whose habits are folded only once one of them is asked for by name. */
export class FactsWithLazyHabits extends Map<string, Cell> {
  private readonly unfolded: Activity[] = [];

  constructor(private readonly valuesMax: number) {
    super();
  }

  readonly record: Recorder = (name, cell) => combine(this, name, cell, this.valuesMax);

  readonly putOff = (activity: Activity): void => {
    this.unfolded.push(activity);
  };

  override get(name: string): Cell | undefined {
    if (this.unfolded.length > 0 && HABITS.has(name)) {
      for (const activity of this.unfolded.splice(0)) recordHabits(activity, this.record);
    }
    return super.get(name);
  }

  override has(name: string): boolean {
    return this.get(name) !== undefined;
  }
}
