import { badInput, Refusal } from '../domain/common/refusal.ts';

/** Where a store reports trouble that it gets over by itself, such as a lost connection. */
export type StoreLog = (message: string, error?: unknown) => void;

export function unavailable(message: string, cause?: unknown): Refusal {
  return Object.assign(new Refusal(message, { code: 'UNAVAILABLE' }), { cause });
}

/** The log lacks events that this node has seen. Only a node that is opened again can go on. */
export class LogRewound extends Refusal {
  constructor() {
    super(
      'The event log has lost its latest events, as after a failover to a copy that was behind. ' +
        'Baton is reading it again.',
      { code: 'UNAVAILABLE' },
    );
  }
}

export function storeClosed(): Refusal {
  return unavailable('The event log is closed.');
}

export function newerSchema(found: number, known: number): Refusal {
  return unavailable(
    `The event log has format ${found}, and this release of Baton reads up to format ${known}. ` +
      'Upgrade Baton. The log was not changed.',
  );
}

export function badPosition(position: string): Refusal {
  return badInput('after', `${JSON.stringify(position)} is not a position in this event log.`);
}

export function nothingToKeep(stream: string, keepFrom: number): Error {
  return new RangeError(`Cannot truncate "${stream}": it has no revision ${keepFrom} to keep.`);
}

export function emptyAppend(): Error {
  return new RangeError('An append needs at least one event.');
}
