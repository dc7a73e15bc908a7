// These work on the log alone, since no node may be able to start.
import { hostname, userInfo } from 'node:os';
import { newId } from '../../app/ids.ts';
import { toEvents } from '../../app/journal.ts';
import { badInput, conflict } from '../../domain/common/refusal.ts';
import { toIso } from '../../domain/common/time.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { isSkipOf, lossBySkipping, nameOfEvent, refusalsIn } from '../../domain/log/skips.ts';
import { CONFIG_STREAM, SKIPS_STREAM } from '../../domain/log/streams.ts';
import { EVENT_VERSIONS } from '../../domain/log/versions.ts';
import { type ModelName, READ_MODELS } from '../../projections/read-models.ts';
import { type LoggedSkip, listSkips } from '../../projections/skips.ts';
import type { EventStore, Position, StoredEvent } from '../../store/event-store.ts';
import { scanLog } from '../../store/scan.ts';

const REASON_LENGTH_MAX = 500;

export interface SkipRequest {
  readonly position: Position;
  readonly model: string;
  readonly reason: string;
  readonly force?: boolean;
}

/** Positions are opaque, and a store reads only what comes after one, so this goes through the log. */
export async function eventAt(store: EventStore, position: Position): Promise<StoredEvent> {
  // It refuses a position that is malformed.
  await store.readAll(position, 1);
  for await (const batch of scanLog(store)) {
    const event = batch.find((each) => each.position >= position);
    if (event?.position === position) return EVENT_VERSIONS.upcast(event);
    if (event) break;
  }
  throw badInput('position', `The log has no event at position ${position}.`);
}

/** Answers with what to tell the operator. */
export async function skipEvent(store: EventStore, request: SkipRequest): Promise<string[]> {
  const { model, force = false } = request;
  checkModel(model);
  const reason = checkedReason(request.reason);
  const event = await eventAt(store, request.position);

  const loss = lossBySkipping(event, model);
  if (loss && !force) {
    throw conflict(
      `${loss} Nothing was skipped. To take that on and put it right by hand, add --force.`,
    );
  }
  const same = (await listSkips(store)).find(
    (skip) =>
      !skip.withdrawn && skip.model === model && isSkipOf(skip, event) && (skip.isForced || !force),
  );
  if (same) return [`That event is already skipped, by ${same.id}.`];

  const notes = loss ? [loss] : notesOn(event, model, force);
  const id = newId();
  const data = { ...nameOfEvent(event), model, reason, ...(force && { isForced: force }) };
  await log(store, { type: 'EventSkipped', subject: id, data });
  return [
    `The read model "${model}" now leaves out this ${event.type}. The skip's id is ${id}.`,
    ...notes,
  ];
}

export async function withdrawSkip(store: EventStore, id: string, reason: string): Promise<void> {
  const skip = (await listSkips(store)).find((each) => each.id === id);
  if (!skip) throw badInput('id', `There is no skip "${id}". See "baton skipped-events".`);
  if (skip.withdrawn) throw conflict(`The skip ${id} has already been withdrawn.`);
  await log(store, { type: 'SkipWithdrawn', subject: id, data: { reason: checkedReason(reason) } });
}

export async function describeSkips(store: EventStore): Promise<string[]> {
  const signed = ({ at, actor, reason }: NonNullable<LoggedSkip['withdrawn']>) =>
    `${toIso(at)} by ${actor}: ${reason}`;

  return (await listSkips(store)).flatMap((skip) => [
    `${skip.id}  ${skip.type} of ${skip.stream}, in "${skip.model}"`,
    `  ${skip.isForced ? 'forced' : 'skipped'} ${signed(skip)}`,
    ...(skip.withdrawn ? [`  withdrawn ${signed(skip.withdrawn)}`] : []),
  ]);
}

function notesOn(event: StoredEvent, model: string, force: boolean): string[] {
  if (event.stream === CONFIG_STREAM) {
    return [
      'It changed the configuration, so every read model leaves it out. Make the change again.',
    ];
  }
  if (event.type === 'ProfileErased') {
    return [
      "The erasure goes ahead. Each node rebuilds, and that model never sees the person's events.",
    ];
  }
  if (force && event.type === 'ActivityRecorded' && model === 'profiles') {
    return [
      'Any opt-out or hard bounce in it is lost. Add the address to the suppressions by hand.',
    ];
  }
  return refusalsIn(event, model) ? ['Its opt-out or hard bounce still counts.'] : [];
}

function checkModel(name: string): void {
  const names = (Object.keys(READ_MODELS) as ModelName[]).filter(
    (each) => !READ_MODELS[each].isDerived,
  );
  if (names.some((each) => each === name)) return;
  throw badInput(
    'model',
    `"${name}" is no read model that folds events. Choose from: ${names.join(', ')}.`,
  );
}

function checkedReason(reason: string): string {
  const text = reason.trim();
  if (text !== '' && text.length <= REASON_LENGTH_MAX) return text;
  throw badInput('reason', `Give a reason of 1 to ${REASON_LENGTH_MAX} characters.`);
}

function operator(): string {
  try {
    return `${userInfo().username}@${hostname()}`;
  } catch {
    // A container's user may have no name.
    return `${process.getuid?.()}@${hostname()}`;
  }
}

async function log(store: EventStore, fact: LogFact): Promise<void> {
  const events = toEvents([fact], { actor: operator(), at: Date.now(), atomic: true });
  await store.append(SKIPS_STREAM, 'any', events);
}
