import type { Entry } from './entry.ts';
import type { Export } from './export.ts';

/** One person, as an export sees them now. */
export interface Standing {
  /** Absent if the entries' person no longer exists. */
  readonly profileId?: string;
  /** In the audience, and not in its campaign's holdout. */
  readonly belongs: boolean;
  readonly hasOptedOut: boolean;
  readonly address: string | null;
}

export interface Addition {
  readonly profileId: string;
  /** What is known under that id. */
  readonly entry: Entry | undefined;
  /** It is an entry into the list, rather than a resync of someone who is on it. */
  readonly isArrival: boolean;
}

export interface Terms extends Pick<Export, 'generation' | 'resyncGeneration'> {
  readonly isActive: boolean;
  /** The list takes a new address as an update. Any other has the old one removed first. */
  readonly byProfileId: boolean;
}

export interface DueWork {
  readonly removals: readonly Entry[];
  readonly addition?: Addition;
}

/** Whether the provider's answer still counts: no resync, or retry of a refusal, was asked for since. */
export function answerStands(entry: Pick<Entry, 'state' | 'generation'>, terms: Terms): boolean {
  const wasRefused = entry.state === 'refused' || entry.state === 'stuck';
  return entry.generation >= (wasRefused ? terms.generation : terms.resyncGeneration);
}

/**
 * The difference between where a person should be and where the log says they are. An export that
 * is not active sends nobody, but still takes out those who opt out.
 */
export function dueWork(
  all: readonly Entry[],
  { profileId, belongs, hasOptedOut, address }: Standing,
  terms: Terms,
): DueWork | undefined {
  const { isActive, byProfileId } = terms;
  const entries = all.filter(({ state }) => state !== 'removed');
  const isWanted = belongs && !hasOptedOut;

  const mustGo = (entry: Entry) => {
    if (entry.state === 'leaving') return true;
    if (entry.state === 'stuck') return !isWanted && !answerStands(entry, terms);
    return isActive ? !isWanted || (!byProfileId && entry.address !== address) : hasOptedOut;
  };
  // An addition waits for the removals, which could otherwise undo it.
  const removals = entries.filter(mustGo);
  if (removals.length > 0) return { removals };
  if (!isActive || !isWanted || profileId === undefined) return undefined;

  const pending = entries.find(({ state }) => ['adding', 'attempted', 'doubtful'].includes(state));
  const isAnswered = entries.some(
    (each) => each.state !== 'stuck' && answerStands(each, terms) && each.address === address,
  );
  if (isAnswered && !pending) return undefined;

  const entry = pending ?? all.find((each) => each.profileId === profileId);
  const isArrival = !entries.some(({ hasArrived }) => hasArrived);
  return { removals, addition: { profileId: entry?.profileId ?? profileId, entry, isArrival } };
}
