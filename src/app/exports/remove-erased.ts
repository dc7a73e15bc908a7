import { sameJson } from '../../domain/common/json.ts';
import { deliveryStream } from '../../domain/log/streams.ts';
import type { Removal } from '../../projections/exports/removals.ts';
import type { Outcome } from '../../providers/provider.ts';
import type { JobRun } from '../jobs/job-kind.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { finishErasures } from '../profiles/erasure.ts';
import { settleAsRemoved, settleByHand } from '../profiles/provider-removals.ts';
import type { Reads, Uses } from '../services.ts';
import type { RemoteListDeps } from './remote-list.ts';
import { isHeldByAnother, type Kept, type OpenList, openList, readReceipt } from './remote-list.ts';

export type RemovalDeps = RemoteListDeps &
  Uses<'keyOf' | 'turns'> &
  Reads<'erasures' | 'events' | 'messages' | 'runner'>;

/** Takes the erased off an export's list. Answers whether the provider is still working on one. */
export async function removeErased(
  app: RemovalDeps,
  exportId: string,
  run: JobRun,
): Promise<boolean> {
  const owed = app.models.exports.removals.owedBy(exportId);
  let hasPending = false;
  for (const removal of owed) {
    const isSettled = await remove(await openList(app, exportId, run), removal);
    hasPending ||= !isSettled;
    await run.report({ done: isSettled ? 1 : 0 });
  }

  if (owed.length > 0) await finishErasures(app);
  return hasPending;
}

async function remove(open: OpenList, removal: Removal): Promise<boolean> {
  const { app, sync, context, list } = open;
  const { erasureId, profileId = '', receiptAt } = removal;

  const kept = receiptAt && (await readReceipt(app, receiptAt));
  if (!kept) {
    await settleByHand(app, removal, 'Baton no longer has the address.');
  } else if (isHeldByAnother(open, kept.address, new Set())) {
    await settleByHand(app, removal, 'Another member of the list has the same address.');
  } else {
    const changeId = `${erasureId} ${open.exported.id}`;
    const leaver = { profileId, changeId, at: app.clock.now(), receipt: kept.receipt };
    for await (const [outcome] of sync.remove(context, list, [leaver])) {
      if (outcome) return log(app, removal, kept, outcome);
    }
    return false;
  }
  return true;
}

async function log(
  app: RemoteListDeps,
  removal: Removal,
  kept: Kept,
  outcome: Outcome,
): Promise<boolean> {
  if (outcome.status === 'refused') await settleByHand(app, removal, outcome.reason);
  else if (outcome.status !== 'pending') await settleAsRemoved(app, removal);
  else if (!sameJson(outcome.receipt, kept.receipt)) {
    const { erasureId, connectionId, exportId, profileId } = removal;
    const data = {
      connectionId,
      exportId,
      profileId,
      address: kept.address,
      receipt: outcome.receipt,
    };
    const fact = { type: 'RemovalPending', subject: erasureId, data } as const;
    await app.journal.append(deliveryStream(erasureId), 'any', [fact], SYSTEM_ACTOR);
  }
  return outcome.status !== 'pending';
}
