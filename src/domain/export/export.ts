import { CONSENT_CHANNELS, type ConsentChannel } from '../activity/schema.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { type Entity, type Fact, type Fields, isLive } from '../catalog/entity.ts';
import { changes, creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import { ancestorsOf } from '../catalog/lookup.ts';
import type { JsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import { isInDates } from '../experience/candidates.ts';
import { isPublished } from '../experience/experience.ts';
import type { Channel } from '../experience/vehicle.ts';
import { segmentId } from '../segments/ids.ts';

/** A list of people to reach, or of people to keep out. */
export const PURPOSES = ['TARGET', 'SUPPRESS'] as const;
export type Purpose = (typeof PURPOSES)[number];

/** Sends a profile field, or one entry of a map field, under the provider's name for it. */
export interface FieldMapping {
  readonly field: string;
  readonly key: string | null;
  readonly as: string;
}

/** Keeps a remote list equal to an audience. */
export interface Export extends Entity {
  readonly audienceId: string;
  readonly connectionId: string;
  readonly channel: Channel;
  readonly purpose: Purpose;
  /** Whose opt-outs a webhook's target list leaves out. Any other list goes by its `channel`. */
  readonly optOutChannel: ConsentChannel | null;
  /** Which remote list, in the provider's terms. */
  readonly settings: JsonObject;
  readonly mapping: readonly FieldMapping[];
  /** The syncing experience whose publish made it. */
  readonly experienceId: string | null;
  readonly isPaused: boolean;
  /** How many resyncs and retries were asked for. A refusal under a lower number is tried again. */
  readonly generation: number;
  /** That of the latest resync. Whoever was accepted under a lower one is sent again. */
  readonly resyncGeneration: number;
}

/** What a provider finds or makes a remote list from. */
export interface ListTarget extends Pick<Export, 'purpose' | 'settings'> {
  readonly audience: Pick<Entity, 'id' | 'slug' | 'name'>;
}

export type ExportEvent =
  | Fact<
      'ExportCreated',
      Omit<Fields<Export>, 'isPaused' | 'generation' | 'resyncGeneration' | 'optOutChannel'> &
        Partial<Pick<Export, 'optOutChannel'>>
    >
  | Fact<'ExportUpdated', Partial<Pick<Export, 'name' | 'slug' | 'mapping' | 'optOutChannel'>>>
  | Fact<'ExportPaused'>
  | Fact<'ExportResumed'>
  | Fact<'ExportResyncRequested'>
  | Fact<'ExportRetryRequested'>
  | Fact<'ExportDeleted'>
  | Fact<'ExportRestored', { slug: string }>;

export const EXPORT_EVOLVERS: Evolvers<ExportEvent> = {
  ExportCreated: creates('exports', (data) => ({
    optOutChannel: null,
    ...data,
    isPaused: false,
    generation: 0,
    resyncGeneration: 0,
  })),
  ExportUpdated: updates('exports'),
  ExportPaused: changes('exports', () => ({ isPaused: true })),
  ExportResumed: changes('exports', () => ({ isPaused: false })),
  ExportResyncRequested: changes('exports', (_data, _recorded, { generation }) => ({
    generation: generation + 1,
    resyncGeneration: generation + 1,
  })),
  ExportRetryRequested: changes('exports', (_data, _recorded, { generation }) => ({
    generation: generation + 1,
  })),
  ExportDeleted: deletes('exports'),
  ExportRestored: changes('exports', ({ slug }) => ({ slug, deletedAt: null })),
};

export type ExportStatus = 'ACTIVE' | 'PAUSED' | 'SCHEDULED' | 'STOPPED' | 'DELETED';

export function exportStatus(catalog: Catalog, exported: Export, now: Instant): ExportStatus {
  if (!isLive(exported)) return 'DELETED';

  const experience = catalog.experiences.get(exported.experienceId ?? '');
  if (experience && !isPublished(experience)) return 'STOPPED';
  if (experience && !isInDates(experience, now)) {
    return now < (experience.startDate ?? now) ? 'SCHEDULED' : 'STOPPED';
  }
  return exported.isPaused ? 'PAUSED' : 'ACTIVE';
}

/** The channel whose opt-outs it leaves out, if there is one. */
export function optOutChannelOf({
  purpose,
  channel,
  optOutChannel,
}: Export): ConsentChannel | undefined {
  if (purpose !== 'TARGET') return undefined;
  return CONSENT_CHANNELS.find((each) => each === (optOutChannel ?? channel));
}

/** A webhook's receiver knows people by their profile id, and other providers by their address. */
export function goesByProfileId({ channel }: Pick<Export, 'channel'>): boolean {
  return channel === 'webhook';
}

/** The holdout that a target list leaves out: that of the campaign whose segment it exports. */
export function holdoutIdOf(catalog: Catalog, { audienceId, purpose }: Export): string | undefined {
  const { ownerId, kind } = catalog.audiences.get(audienceId) ?? {};
  if (purpose !== 'TARGET' || !ownerId || kind === 'HOLDOUT') return undefined;

  const experience = catalog.experiences.get(ownerId);
  const stage = experience ? ancestorsOf(catalog, experience).stage : catalog.stages.get(ownerId);
  return segmentId(stage?.campaignId ?? ownerId, 'HOLDOUT');
}
