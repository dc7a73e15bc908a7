import type { ConfigEvent } from '../catalog/events.ts';
import { CONFIG_EVENT_TYPES } from '../catalog/evolve.ts';
import { conflict, type Refusal } from '../common/refusal.ts';
import { EVENT_NAMES, type EventName } from './events.ts';

/** Turns one version of an event's data into the next. It must be pure. */
export type Upcaster = (data: never) => object;

/**
 * To change the shape of an event, add a step to its list. The first step turns version 1 into
 * version 2. Stored events are never rewritten, so a step is never removed.
 */
const UPCASTERS: Partial<Record<EventName | ConfigEvent['type'], readonly Upcaster[]>> = {
  AudienceSizesRecorded: [(data: object) => ({ ...data, isWhole: true })],
};

interface Versioned {
  readonly type: string;
  readonly data: object;
  readonly metadata: { readonly version: number };
}

/** The event types that a release knows, each with the steps up to its latest version. */
export class EventVersions {
  private readonly steps: ReadonlyMap<string, readonly Upcaster[]>;

  constructor(types: readonly string[], upcasters: Partial<Record<string, readonly Upcaster[]>>) {
    this.steps = new Map(types.map((type) => [type, upcasters[type] ?? []]));
  }

  latestOf(type: string): number {
    return (this.steps.get(type)?.length ?? 0) + 1;
  }

  /** Each type's latest version. */
  all(): Record<string, number> {
    return Object.fromEntries([...this.steps.keys()].map((type) => [type, this.latestOf(type)]));
  }

  canRead(type: string, version: number): boolean {
    return this.steps.has(type) && version <= this.latestOf(type);
  }

  /** The event in its latest shape. It refuses one from a newer release. */
  upcast<Event extends Versioned>(event: Event): Event {
    const { type, metadata } = event;
    const steps = this.steps.get(type);
    if (steps && metadata.version === steps.length + 1) return event;
    if (!steps || metadata.version > steps.length) throw newerEvent(event);

    let { data } = event;
    for (const step of steps.slice(metadata.version - 1)) data = step(data as never);
    return { ...event, data, metadata: { ...metadata, version: steps.length + 1 } };
  }
}

export function newerEvent({ type, metadata }: Versioned): Refusal {
  return conflict(
    `The log holds an event from a newer release of Baton (${type}, version ${metadata.version}). ` +
      'Upgrade Baton; the log is untouched.',
  );
}

export const EVENT_VERSIONS = new EventVersions([...EVENT_NAMES, ...CONFIG_EVENT_TYPES], UPCASTERS);
