import { areSizesDue, changesBetween, sizesDueAt } from '../../domain/audience/sizes.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { DAY_MS, HOUR_MS, type Instant } from '../../domain/common/time.ts';
import { SIZES_STREAM } from '../../domain/log/streams.ts';
import type { SizePoint } from '../../projections/sizes/size-projection.ts';
import { inSlices } from '../../projections/slices.ts';
import type { Caller } from '../access/permissions.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'journal'> & Reads<'membership' | 'runner' | 'sizes'>;

const STEPS_MS = { HOUR: HOUR_MS, DAY: DAY_MS };
const STANDARD_SPAN_MS = 30 * DAY_MS;

export type SizeInterval = keyof typeof STEPS_MS;

export interface SizeHistoryRequest {
  readonly from?: Instant | null;
  readonly to?: Instant | null;
  readonly interval: SizeInterval;
}

export const SIZES: Reactor<Deps> = {
  name: 'sizes',
  needs: ['sizes'],

  open: (app) => async () => {
    await recordSizes(app);
    return sizesDueAt(app.models.sizes.last.at);
  },
};

/** Every node tries, and the expected revision lets one through. */
export async function recordSizes(app: Deps): Promise<void> {
  const { membership, sizes: recorded, runner } = app.models;
  if (!areSizesDue(recorded.last.at, app.clock.now())) return;
  await runner.caughtUp();
  await membership.catchUp();

  const { at, revision } = recorded.last;
  if (!areSizesDue(at, app.clock.now())) return;

  const sizes = changesBetween(recorded.latest, await inSlices(knownSizes(app)));
  const fact = { type: 'AudienceSizesRecorded', subject: SIZES_STREAM, data: { sizes } } as const;
  await app.journal.append(SIZES_STREAM, revision, [fact], SYSTEM_ACTOR);
}

function* knownSizes({ catalog, models }: Deps): Generator<void, Record<string, number>> {
  const sizes: Record<string, number> = {};
  for (const id of catalog.audiences.keys()) {
    const size = models.membership.knownSize(id);
    if (size !== undefined) sizes[id] = size;
    yield;
  }
  return sizes;
}

export function sizeHistory(
  app: Deps,
  caller: Caller,
  audienceId: string,
  request: SizeHistoryRequest,
): SizePoint[] {
  app.authorize(caller, 'read');
  const to = request.to ?? app.clock.now();
  const from = request.from ?? to - STANDARD_SPAN_MS;
  if (from > to) throw badInput('from', '"from" must not be later than "to".');
  return app.models.sizes.between(audienceId, from, to, STEPS_MS[request.interval]);
}
