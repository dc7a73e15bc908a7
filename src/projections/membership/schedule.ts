import type { PlannedAudience } from './plan.ts';
import { isEntryTest } from './set-algebra.ts';

/** Which of the kept audiences a change to one person concerns. */
export class Schedule {
  /** All but the entry tests, for someone who has had no decision. */
  readonly forNewcomers: readonly PlannedAudience[];
  /** For each cell, the places of the audiences that read it. */
  private readonly readers = new Map<string, number[]>();
  /** The places of the audiences whose own rules time alone can flip. */
  private readonly timed: number[] = [];
  /** For each place, those of the audiences that include it. */
  private readonly dependents: number[][];
  private readonly places = new Map<string, number>();
  private readonly wanted: Uint8Array;

  /** Each audience comes after those that it includes. */
  constructor(private readonly audiences: readonly PlannedAudience[]) {
    this.dependents = audiences.map(() => []);
    this.forNewcomers = audiences.filter(({ rule }) => !isEntryTest(rule));
    this.wanted = new Uint8Array(audiences.length);

    audiences.forEach(({ id, compiled, readsChangingField, included, cells }, place) => {
      this.places.set(id, place);
      if (readsChangingField || compiled.hasRelativeDate) this.timed.push(place);
      for (const each of included) this.dependents[this.places.get(each.id) ?? -1]?.push(place);
      for (const cell of cells) {
        if (!this.readers.get(cell)?.push(place)) this.readers.set(cell, [place]);
      }
    });
  }

  wantAll(): void {
    this.wanted.fill(1);
  }

  wantReadersOf(cells: Iterable<string>): void {
    for (const cell of cells) this.mark(this.readers.get(cell));
  }

  wantTimed(): void {
    this.mark(this.timed);
  }

  want(audienceId: string): void {
    this.wanted[this.places.get(audienceId) ?? -1] = 1;
  }

  /** Evaluates those that are wanted, and those that include one for which it answers true. */
  run(evaluate: (audience: PlannedAudience) => boolean): void {
    const { audiences, wanted } = this;
    for (let place = 0; place < wanted.length; place++) {
      if (wanted[place] === 0) continue;
      wanted[place] = 0;
      if (evaluate(audiences[place] as PlannedAudience)) this.mark(this.dependents[place]);
    }
  }

  private mark(places: readonly number[] | undefined): void {
    if (places) for (const place of places) this.wanted[place] = 1;
  }
}
