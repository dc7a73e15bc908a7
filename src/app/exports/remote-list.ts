import type { Audience } from '../../domain/audience/audience.ts';
import { isLive } from '../../domain/catalog/entity.ts';
import { allLive, getAny } from '../../domain/catalog/lookup.ts';
import { type Export, goesByProfileId } from '../../domain/export/export.ts';
import { listIsTaken } from '../../domain/export/own-list.ts';
import type { ReceiptPlace } from '../../domain/export/removal.ts';
import { exportStream } from '../../domain/log/streams.ts';
import type { ProviderContext, Receipt, RemoteList, Syncer } from '../../providers/provider.ts';
import { permanentFailure } from '../../providers/provider-error.ts';
import type { ProviderDeps } from '../connections/open-connection.ts';
import { openConnection } from '../connections/open-connection.ts';
import type { JobRun } from '../jobs/job-kind.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import type { ProductReads } from '../products/recommendations.ts';
import type { Reads, Uses } from '../services.ts';

export type RemoteListDeps = ProviderDeps &
  Uses<'journal' | 'store'> &
  ProductReads &
  Reads<'catalog' | 'exports' | 'profiles'>;

/** What one batch of an export is sent with. */
export interface OpenList {
  readonly app: RemoteListDeps;
  readonly run: JobRun;
  readonly exported: Export;
  readonly sync: Syncer;
  readonly context: ProviderContext;
  readonly list: RemoteList;
}

/** A resync looks the list up again, in case it was deleted at the provider. */
export async function openList(
  app: RemoteListDeps,
  exportId: string,
  run: JobRun,
): Promise<OpenList> {
  await run.check();
  const exported = getAny(app.catalog, 'exports', exportId);
  const { provider, context } = openConnection(app, exported.connectionId, run.signal);
  const { sync } = provider;
  if (!sync) throw permanentFailure(`An audience cannot be exported to ${provider.name}.`);

  const { generation, purpose, settings } = exported;
  const known = app.models.exports.listOf(exportId);
  if (known?.generation === generation)
    return { app, run, exported, sync, context, list: known.list };

  const { id, slug, name } = audienceAtCreation(app, exported);
  const target = { audience: { id, slug, name }, purpose, settings, known: known?.list };
  const list = await sync.prepare(context, target);
  const open = { app, run, exported, sync, context, list };
  const other = isLive(exported) && exportsTo(open).find((each) => each.id !== exportId);
  if (other) throw permanentFailure(listIsTaken(other));

  const fact = {
    type: 'ExportListPrepared',
    subject: exportId,
    data: { generation, list },
  } as const;
  await app.journal.append(exportStream(exportId), 'any', [fact], SYSTEM_ACTOR);
  return open;
}

/** Two can come to hold one list by finding it at once, or when one is restored. The older sends. */
export function checkListIsOwn(open: OpenList): void {
  // One that has yet to look its list up again is stopped there.
  const oldest = exportsTo(open).find(
    ({ id, generation }) => open.app.models.exports.listOf(id)?.generation === generation,
  );
  if (oldest && oldest.id !== open.exported.id) throw permanentFailure(listIsTaken(oldest));
}

/** Oldest first. Only the provider can tell that one export's id and another's name are one list. */
function exportsTo({ app, exported, sync, list }: OpenList): Export[] {
  return allLive(app.catalog, 'exports').filter(({ id, connectionId }) => {
    const known = connectionId === exported.connectionId && app.models.exports.listOf(id);
    return known && sync.listKey(known.list) === sync.listKey(list);
  });
}

/** A list is found by its audience's name, and a rename must not leave the list in use behind. */
function audienceAtCreation(
  { catalog, models }: RemoteListDeps,
  { id, audienceId }: Export,
): Audience {
  const [created] = models.catalog.eventsOf(id);
  const then = created && models.catalog.before(created.revision).audiences.get(audienceId);
  return then ?? getAny(catalog, 'audiences', audienceId);
}

export interface Kept {
  readonly receipt: Receipt;
  readonly address: string | null;
}

/** What was sent for a person is read from their stream. It is absent once that is deleted. */
export async function readReceipt(
  app: Uses<'store'>,
  { stream, revision }: ReceiptPlace,
): Promise<Kept | undefined> {
  const [event] = await app.store.readStream(stream, revision, 1);
  return event?.revision === revision && 'receipt' in event.data ? (event.data as Kept) : undefined;
}

/** A removal is held back while someone who stays is on the list under the same address. */
export function isHeldByAnother(
  { app, exported }: OpenList,
  address: string | null,
  leavingIds: ReadonlySet<string>,
): boolean {
  const holders =
    address === null || goesByProfileId(exported)
      ? []
      : app.models.exports.entries.holdersOf(exported.id, address);
  // One whose call has had no answer is sent again, and may yet be refused.
  return holders.some(
    ({ profileId, state }) =>
      !['leaving', 'attempted', 'doubtful'].includes(state) && !leavingIds.has(profileId),
  );
}
