import type { Activity } from '../activity/activity.ts';
import type { RecordedSizes } from '../audience/sizes.ts';
import type { MeasuredThresholds } from '../audience/thresholds.ts';
import type { OccurrenceEventData } from '../broadcast/occurrence.ts';
import type { StopEventData } from '../channel/sms/stops.ts';
import type { JsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import type { CouponEventData } from '../coupon/stock.ts';
import type { DecisionEventData } from '../decision/events.ts';
import type { EntryEventData } from '../export/entry.ts';
import type { RemovalEventData } from '../export/removal.ts';
import type { Erasure } from '../identity/erasure.ts';
import type { Split } from '../identity/split.ts';
import type { JobEventData } from '../job/job.ts';
import type { RunEventData } from '../journey/run/events.ts';
import type { SendingEventData } from '../message/events.ts';
import type { PictureEventData } from '../picture/events.ts';
import type { FeedEventData } from '../product/feed/reading.ts';
import type { ProductEventData } from '../product/product.ts';
import type { Download } from '../profile/download.ts';
import type { EditRecord } from '../profile/edit-record.ts';
import type { SourceReading } from '../source/source.ts';
import type { TeamEventData, TeamRecord } from '../team/team.ts';
import type { WarehouseEventData } from '../warehouse/warehouse-export.ts';
import type { SkipEventData } from './skip-events.ts';

/** The data of each event outside the `config` stream. It is stored, so these shapes only grow. */
export interface EventData
  extends CouponEventData,
    DecisionEventData,
    EntryEventData,
    FeedEventData,
    JobEventData,
    OccurrenceEventData,
    PictureEventData,
    ProductEventData,
    RemovalEventData,
    RunEventData,
    SendingEventData,
    SkipEventData,
    WarehouseEventData,
    StopEventData,
    TeamEventData {
  /** The log's first event. `hashKey` is sealed with the secret. */
  LogCreated: { readonly format: number; readonly hashKey: string };
  /** The empty marker that a deleted stream keeps. */
  StreamDeleted: Record<string, never>;
  /** In the delivery stream of a profile that was merged away. Its subject is the survivor. */
  StreamFenced: Record<string, never>;
  /** These two enclose what `baton restore` wrote. `digest` is the backup's. */
  RestoreStarted: { readonly digest: string };
  /** With `pausedAt`, nothing is sent or exported until an admin resumes. */
  RestoreFinished: { readonly pausedAt?: Instant };

  ActivityRecorded: Activity;

  TeamChanged: TeamRecord;
  PeopleDownloaded: Download;
  ProfileEdited: EditRecord;
  /** In a person's delivery stream: they are on a fixed list. */
  AddedToList: { readonly listId: string };
  ProfileSplit: Split;
  ProfileErased: Erasure;
  ErasureCompleted: Record<string, never>;

  /** `list` is the provider's own reference to an export's remote list. */
  ExportListPrepared: { readonly generation: number; readonly list: JsonObject };
  /** How far a source of feedback has been read. */
  FeedbackPulled: { readonly cursor: JsonObject; readonly count: number };

  AudienceSizesRecorded: RecordedSizes;
  ThresholdsMeasured: MeasuredThresholds;

  ImportStarted: { readonly name: string; readonly trigger: boolean };
  ImportRowsTaken: Readonly<Record<'accepted' | 'duplicates' | 'rejected', number>>;
  ImportFinished: Record<string, never>;
  ImportUndoStarted: Record<string, never>;
  /** Everyone with events under these keys loses all the import's rows. */
  ImportRowsUndone: { readonly keys: readonly string[] };
  ImportUndone: Record<string, never>;
  SourceRead: SourceReading;
}

export type EventName = keyof EventData;

/** An event of a type that is not listed is taken to come from a newer release. */
export const EVENT_NAMES = Object.keys({
  LogCreated: true,
  StreamDeleted: true,
  StreamFenced: true,
  RestoreStarted: true,
  RestoreFinished: true,
  EventSkipped: true,
  SkipWithdrawn: true,
  ActivityRecorded: true,
  ExperienceDelivered: true,
  ExperienceWithheld: true,
  OutcomeRecorded: true,
  ConversionObserved: true,
  UserSaved: true,
  SessionEnded: true,
  SingleSignOnSaved: true,
  TeamRestated: true,
  TeamChanged: true,
  PeopleDownloaded: true,
  ProfileEdited: true,
  AddedToList: true,
  ProfileSplit: true,
  ProfileErased: true,
  ErasureCompleted: true,
  AudienceSizesRecorded: true,
  ThresholdsMeasured: true,
  ImportStarted: true,
  ImportRowsTaken: true,
  ImportFinished: true,
  ImportUndoStarted: true,
  ImportRowsUndone: true,
  ImportUndone: true,
  ProductSaved: true,
  ProductDeleted: true,
  FeedListingsChanged: true,
  FeedRead: true,
  SourceRead: true,
  WarehouseBatchPlanned: true,
  WarehouseBatchWritten: true,
  WarehouseErasuresPassed: true,
  PicturePartStored: true,
  PictureAdded: true,
  PictureDeleted: true,
  CouponCodesAdded: true,
  CouponUploadFinished: true,
  CouponTaken: true,
  CouponsSetAside: true,
  JobStarted: true,
  JobProgressed: true,
  JobFinished: true,
  JobFailed: true,
  JobCancelled: true,
  JobRetried: true,
  ExportListPrepared: true,
  ExportEntryAttempted: true,
  ExportEntryAccepted: true,
  ExportEntryPending: true,
  ExportEntryRefused: true,
  ExportEntryRemoved: true,
  RemovalOwed: true,
  RemovalPending: true,
  RemovalSettled: true,
  FeedbackPulled: true,
  SendQueued: true,
  SendHeld: true,
  SendReleased: true,
  SendSkipped: true,
  SendClaimed: true,
  SendAccepted: true,
  SendRefused: true,
  SendUnconfirmed: true,
  SendReopened: true,
  OccurrenceSkipped: true,
  OccurrenceStarted: true,
  OccurrenceQueued: true,
  TestSent: true,
  WinnerChosen: true,
  OccurrenceEnded: true,
  RunStarted: true,
  RunDeclined: true,
  StepEntered: true,
  StepLeft: true,
  RunEnded: true,
  PushSubscriptionEnded: true,
  NumberStopped: true,
  NumberStarted: true,
  UntrustedMailCounted: true,
} satisfies Record<EventName, true>);

export type LogFact = {
  [Name in EventName]: {
    readonly type: Name;
    readonly subject: string;
    readonly data: EventData[Name];
  };
}[EventName];

/** It only moves its stream's revision on, and says nothing of a person. */
export function isMarker({ type }: { readonly type: string }): boolean {
  return type === 'StreamDeleted' || type === 'StreamFenced';
}

/** A delivery, or what would have been one but for a holdout. */
export function isDecision<Event extends { readonly type: string }>(
  event: Event,
): event is Event & { readonly data: EventData['ExperienceDelivered'] } {
  return event.type === 'ExperienceDelivered' || event.type === 'ExperienceWithheld';
}

export function isEvent<Event extends { readonly type: string }, Name extends EventName>(
  event: Event,
  name: Name,
): event is Event & { readonly type: Name; readonly data: EventData[Name] } {
  return event.type === name;
}
