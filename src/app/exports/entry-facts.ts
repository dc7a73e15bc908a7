import { sameJson } from '../../domain/common/json.ts';
import { type Entry, type EntryEvent, isRemovable, type Step } from '../../domain/export/entry.ts';
import type { Export } from '../../domain/export/export.ts';
import type { LogFact } from '../../domain/log/events.ts';
import type { Intent, Outcome, Receipt } from '../../providers/provider.ts';

export type Result = Intent | Outcome;

/** What is needed to log the provider's answer about one person. */
export interface Asked {
  /** As it was before this try. */
  readonly entry: Entry | undefined;
  readonly changeId: string;
  readonly address: string | null;
  /** The receipt that is already logged for a step that the provider is working on. */
  readonly pending?: Receipt;
  /** Logged if they are accepted. */
  readonly delivery?: LogFact;
}

/** Nothing, if the log knows as much already: a provider that stays down must not fill it. */
export function factsOf(exported: Export, step: Step, asked: Asked, result: Result): LogFact[] {
  if (result.status === 'intended' && isRemovable(asked.entry)) return [];
  if (result.status === 'pending' && sameJson(result.receipt, asked.pending)) return [];

  const fact = { ...eventOf(exported, step, asked, result), subject: exported.id };
  return asked.delivery && result.status === 'accepted' ? [asked.delivery, fact] : [fact];
}

/** With it, someone who enters again while their removal has no answer is sent again. */
export function removalAttemptOf({ exportId, generation, address, state }: Entry): LogFact[] {
  if (state !== 'accepted' && state !== 'adding') return [];
  const data = { exportId, generation, address, step: 'remove' } as const;
  return [{ type: 'ExportEntryAttempted', subject: exportId, data }];
}

function eventOf(
  { id: exportId, generation }: Export,
  step: Step,
  { entry, changeId, address }: Asked,
  result: Result,
): EntryEvent {
  const attempt = { exportId, generation, address };

  switch (result.status) {
    case 'intended':
      return {
        type: 'ExportEntryAttempted',
        data: { ...attempt, changeId, receipt: result.receipt },
      };
    case 'accepted':
      return { type: 'ExportEntryAccepted', data: { ...attempt, receipt: result.receipt } };
    case 'pending':
      return { type: 'ExportEntryPending', data: { ...attempt, step, receipt: result.receipt } };
    case 'refused': {
      const inDoubt = entry?.state === 'attempted' || undefined;
      return {
        type: 'ExportEntryRefused',
        data: { ...attempt, step, reason: result.reason, inDoubt },
      };
    }
    case 'removed':
      return { type: 'ExportEntryRemoved', data: attempt };
  }
}
