import { STEP_ROWS } from './slices.ts';

/**
 * Takes tasks once round all rows. A task joins wherever the sweep is, so tasks share the reading
 * of profiles, and a new one sets no other back. Rows made since it joined are not its concern.
 */
export class Sweep<Task> {
  private readonly laps = new Map<Task, { joinedAt: number; hasWrapped: boolean }>();
  private row = 0;

  get tasks(): Task[] {
    return [...this.laps.keys()];
  }

  get isIdle(): boolean {
    return this.laps.size === 0;
  }

  has(task: Task): boolean {
    return this.laps.has(task);
  }

  /** A task that was under way starts again. */
  add(task: Task): void {
    if (this.isIdle) this.row = 0;
    this.laps.set(task, { joinedAt: this.row, hasWrapped: false });
  }

  delete(task: Task): void {
    this.laps.delete(task);
  }

  /** Visits the next few rows, and answers with the tasks that this finished. */
  step(rowCount: number, visit: (from: number, to: number) => void): Task[] {
    const to = this.row + STEP_ROWS;
    visit(this.row, Math.min(to, rowCount));
    this.row = to < rowCount ? to : 0;

    const finished: Task[] = [];
    for (const [task, lap] of this.laps) {
      lap.hasWrapped ||= this.row === 0;
      if (lap.hasWrapped && this.row >= lap.joinedAt) finished.push(task);
    }
    for (const task of finished) this.laps.delete(task);
    return finished;
  }
}
