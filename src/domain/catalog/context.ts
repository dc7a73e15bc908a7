import type { Occurrence } from '../broadcast/occurrence.ts';
import type { FieldDefinition } from '../common/field.ts';
import type { JsonObject } from '../common/json.ts';
import type { Limits } from '../common/limits.ts';
import { within } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';
import type { Channel, Mode } from '../experience/vehicle.ts';
import type { ListTarget } from '../export/export.ts';
import type { Catalog } from './catalog.ts';
import type { ConfigEvent } from './events.ts';
import { evolveCatalog } from './evolve.ts';

export interface ProviderTraits {
  readonly slug: string;
  readonly channel: Channel;
  /** The first is the default. */
  readonly modes: readonly Mode[];
  /** Absent when the provider needs no connection. */
  readonly connection?: object;
  /** The settings to store, or a refusal under `field`. Absent when the provider cannot sync. */
  readonly checkExportSettings?: (input: unknown, field: string) => JsonObject;
  /** Equal for exports that are sure to get one remote list. */
  readonly targetKey?: (target: ListTarget) => string;
  /** The names that an export may map fields to, where there is a fixed set. */
  readonly mappedNames?: readonly string[];
}

/** Everything that a command may know. */
export interface Context {
  readonly catalog: Catalog;
  readonly now: Instant;
  readonly actor: string;
  readonly limits: Limits;
  readonly providerSlugs: readonly string[];
  newId(): string;
  fieldOf(name: string): FieldDefinition | undefined;
  providerOf(slug: string): ProviderTraits | undefined;
  /** Whether anyone has had this experience. */
  wasDelivered(experienceId: string): boolean;
  /** The latest one that has begun. */
  lastOccurrenceOf(broadcastId: string): Occurrence | undefined;
}

/** Decides what happened, or throws a `Refusal`. A create's first event has the new id. */
export type Command = (context: Context) => ConfigEvent[];

/** Decides what follows from `events`, which the context already reflects. */
export type Policy = (context: Context, events: readonly ConfigEvent[]) => ConfigEvent[];

/** Throws a `Refusal` if the context's catalog may not follow `before`. */
export type Invariant = (context: Context, before: Catalog) => void;

/** The context as it will be once `events` are logged. */
export function after(context: Context, events: readonly ConfigEvent[]): Context {
  const recorded = { at: context.now, actor: context.actor };
  const catalog = events.reduce(
    (evolving, event) => evolveCatalog(evolving, event, recorded),
    context.catalog,
  );
  return { ...context, catalog };
}

/** One command out of several, each of which sees what the earlier ones did. */
export function inSequence(commands: readonly Command[]): Command {
  return (context) => {
    let current = context;

    return commands.flatMap((command) => {
      const events = command(current);
      current = after(current, events);
      return events;
    });
  };
}

/** A command for a nested input, whose refusals name the field by its whole path. */
export function nested(path: string, command: Command): Command {
  return (context) => within(path, () => command(context));
}

/** The id of what a create command made. */
export function createdId([first]: readonly ConfigEvent[]): string {
  if (!first) throw new Error('A create command decided on no event.');
  return first.subject;
}
