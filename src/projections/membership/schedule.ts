import type { PlannedAudience } from './plan.ts';
import { isEntryTest } from './set-algebra.ts';

/** Some of a group of people, with a bit for each. */
export type Mask = number;

export const GROUP_SIZE = 30;

/** Which of the kept audiences the changes to a group of people concern, and for whom. */
export class Schedule {
  /** For each cell, the places of the audiences that read it. */
  private readonly readers = new Map<string, number[]>();
  /** The places of the audiences whose own rules time alone can flip. */
  private readonly timed: number[] = [];
  /** All but those of the entry tests, which nobody passes before their first decision. */
  private readonly forNewcomers: number[] = [];
  /** For each place, those of the audiences that include it. */
  private readonly dependents: number[][];
  private readonly places = new Map<string, number>();
  private readonly wanted: Int32Array;

  /** Each audience comes after those that it includes. */
  constructor(private readonly audiences: readonly PlannedAudience[]) {
    this.dependents = audiences.map(() => []);
    this.wanted = new Int32Array(audiences.length);

    audiences.forEach(({ id, rule, compiled, readsChangingField, included, cells }, place) => {
      this.places.set(id, place);
      if (readsChangingField || compiled.hasRelativeDate) this.timed.push(place);
      if (!isEntryTest(rule)) this.forNewcomers.push(place);
      for (const each of included) this.dependents[this.places.get(each.id) ?? -1]?.push(place);
      for (const cell of cells) {
        if (!this.readers.get(cell)?.push(place)) this.readers.set(cell, [place]);
      }
    });
  }

  wantAll(people: Mask): void {
    this.mark(this.wanted.keys(), people);
  }

  wantForNewcomers(people: Mask): void {
    this.mark(this.forNewcomers, people);
  }

  wantReadersOf(cells: Iterable<string>, people: Mask): void {
    for (const cell of cells) this.mark(this.readers.get(cell), people);
  }

  wantTimed(people: Mask): void {
    this.mark(this.timed, people);
  }

  want(audienceId: string, people: Mask): void {
    const place = this.places.get(audienceId);
    if (place !== undefined) this.mark([place], people);
  }

  /**
   * One audience at a time, since the rules of a hundred do not fit the processor's caches.
   * `evaluate` answers with who entered or left, and those that include it are wanted for them.
   */
  run(evaluate: (audience: PlannedAudience, people: Mask) => Mask): void {
    const { audiences, wanted } = this;
    for (let place = 0; place < wanted.length; place++) {
      const people = wanted[place] as Mask;
      if (people === 0) continue;
      wanted[place] = 0;
      this.mark(this.dependents[place], evaluate(audiences[place] as PlannedAudience, people));
    }
  }

  private mark(places: Iterable<number> | undefined, people: Mask): void {
    if (!places || people === 0) return;
    const { wanted } = this;
    for (const place of places) wanted[place] = (wanted[place] as Mask) | people;
  }
}
