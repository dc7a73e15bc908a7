/** Undoes the steps of a start in reverse, also when the start failed halfway. */
export class Teardown {
  private readonly steps: (() => unknown)[] = [];
  private running: Promise<void> | undefined;

  add(step: () => unknown): void {
    this.steps.unshift(step);
  }

  run(): Promise<void> {
    this.running ??= this.runSteps();
    return this.running;
  }

  /** Runs `start`, and undoes what it had done if it fails. */
  async guard<T>(start: () => Promise<T>): Promise<T> {
    try {
      return await start();
    } catch (error) {
      await this.run();
      throw error;
    }
  }

  private async runSteps(): Promise<void> {
    for (const step of this.steps) await step();
  }
}
