import type { KeyOf } from '../domain/activity/identifiers.ts';
import type { Limits } from '../domain/common/limits.ts';
import type { Instant } from '../domain/common/time.ts';
import type { EventStore, StoredEvent } from '../store/event-store.ts';
import type { ReadDatabase } from './database.ts';
import type { ErasedEvents } from './erasures/erased-events.ts';
import type { Projection } from './projection.ts';

/** What any read model may use, besides those that it depends on. */
export interface Environment {
  readonly store: EventStore;
  readonly keyOf: KeyOf;
  readonly limits: Limits;
  readonly deleted: ErasedEvents;
  /** The `config` and `thresholds` streams, up to the checkpoint. */
  readonly configEvents: readonly StoredEvent[];
  now(): Instant;
}

export type Declarations = Readonly<Record<string, ReadModel>>;

export type Opened<Models extends Declarations> = {
  readonly [Name in keyof Models]: ReturnType<Models[Name]['open']>;
};

/** A read model's declaration. `open` is given the models that it names, and no others. */
export interface ReadModel<
  State extends Projection = Projection,
  Reads extends Declarations = Declarations,
  InStep extends Declarations = Declarations,
> {
  /** Raise it when the model would fold the same log differently, or store it otherwise. */
  readonly version: number;
  /** Models that may be ahead of the event that this one is applying. */
  readonly reads?: Reads;
  /** Models that it reads as they stood at that event. They are replayed whenever it is. */
  readonly inStepWith?: InStep;
  /** Nothing can be served without it, so replaying it means replaying all before the start. */
  readonly isEssential?: true;
  /** It applies no events, and fills itself from the others' present state. */
  readonly isDerived?: true;
  /** The tables that it makes here, and the values that it loads here, are the model's own. */
  open(database: ReadDatabase, given: Environment & Opened<Reads> & Opened<InStep>): State;
}

type None = Record<never, never>;

export function readModel<
  State extends Projection,
  Reads extends Declarations = None,
  InStep extends Declarations = None,
>(declaration: ReadModel<State, Reads, InStep>): ReadModel<State> {
  return declaration;
}

/** The models that must start afresh when these do. */
export function resetWith(changed: Iterable<ReadModel>, all: readonly ReadModel[]): Set<ReadModel> {
  const reset = new Set(changed);
  for (const model of reset) {
    for (const source of Object.values(model.inStepWith ?? {})) reset.add(source);
    if (model.isDerived) continue;
    for (const other of all) {
      if (Object.values({ ...other.reads, ...other.inStepWith }).includes(model)) reset.add(other);
    }
  }
  return reset;
}
