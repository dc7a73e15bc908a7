import { CONSENT_CHANNELS, type ConsentChannel } from '../activity/schema.ts';
import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import type { JsonObject } from '../common/json.ts';
import type { Channel } from '../experience/vehicle.ts';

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
  /** A target list leaves out those who do not want it. An experience's own goes by the experience's. */
  readonly topicId: string | null;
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
      Omit<
        Fields<Export>,
        'isPaused' | 'generation' | 'resyncGeneration' | 'optOutChannel' | 'topicId'
      > &
        Partial<Pick<Export, 'optOutChannel' | 'topicId'>>
    >
  | Fact<
      'ExportUpdated',
      Partial<Pick<Export, 'name' | 'slug' | 'mapping' | 'optOutChannel' | 'topicId'>>
    >
  | Fact<'ExportPaused'>
  | Fact<'ExportResumed'>
  | Fact<'ExportResyncRequested'>
  | Fact<'ExportRetryRequested'>
  | Fact<'ExportDeleted'>
  | Fact<'ExportRestored', { slug: string }>;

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

/** Only a webhook's target list has to be told whose opt-outs it leaves out. */
export function hasChoiceOfChannel({ channel, purpose }: Pick<Export, 'channel' | 'purpose'>) {
  return channel === 'webhook' && purpose === 'TARGET';
}
