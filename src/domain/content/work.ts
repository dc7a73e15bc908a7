// A template's work is counted, and not timed, so that a busy machine never fails a message.
import { AssertionError, Context, type Liquid, toValue } from 'liquidjs';

/** A step is a tag, an output, a filter or a round of a loop. These take about as long as one. */
const READS_A_STEP = 4;
const FILTERED_ITEMS_A_STEP = 4;
const READ_ITEMS_A_STEP = 100;
const READ_CHARACTERS_A_STEP = 1_000;

/** What the templates of one message or widget have taken. */
export class Work {
  private steps = 0;

  constructor(private readonly stepsMax: number) {}

  get isOver(): boolean {
    return this.steps > this.stepsMax;
  }

  /** A count of its own, with the same limit. */
  apart(): Work {
    return new Work(this.stepsMax);
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.isOver) throw new AssertionError(`it takes more than ${this.stepsMax} steps`);
  }
}

export class CountingContext extends Context {
  constructor(
    readonly work: Work,
    ...rest: ConstructorParameters<typeof Context>
  ) {
    super(...rest);
    const checkTime = this.renderLimit.check.bind(this.renderLimit);
    this.renderLimit.check = () => {
      work.spend(1);
      checkTime();
    };
  }

  /** Whatever reads a list or a text may go through all of it. */
  override _getFromScope(...path: Parameters<Context['_getFromScope']>): unknown {
    const value = super._getFromScope(...path);
    const plain = toValue(value);
    this.work.spend(1 / READS_A_STEP);
    if (Array.isArray(plain)) this.work.spend(plain.length / READ_ITEMS_A_STEP);
    else if (typeof plain === 'string') this.work.spend(plain.length / READ_CHARACTERS_A_STEP);
    return value;
  }
}

export function countFilters(liquid: Liquid): void {
  for (const [name, filter] of Object.entries(liquid.filters)) {
    const { handler, raw } =
      typeof filter === 'function' ? { handler: filter, raw: false } : filter;
    liquid.registerFilter(name, {
      raw,
      handler(value: unknown, ...rest: unknown[]) {
        const items = Array.isArray(value) ? value.length : 0;
        const { context } = this;
        if (context instanceof CountingContext)
          context.work.spend(1 + items / FILTERED_ITEMS_A_STEP);
        return handler.call(this, value, ...rest);
      },
    });
  }
}
