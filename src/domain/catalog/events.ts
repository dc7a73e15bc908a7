import type { ApprovalEvent } from '../approval/approval.ts';
import type { AudienceEvent } from '../audience/audience.ts';
import type { AudienceGroupEvent } from '../audience/group.ts';
import type { LookalikeEvent } from '../audience/lookalike/lookalike.ts';
import type { BroadcastEvent } from '../broadcast/broadcast.ts';
import type { CampaignEvent } from '../campaign/campaign.ts';
import type { ConnectionEvent } from '../connection/connection.ts';
import type { CouponPoolEvent } from '../coupon/pool.ts';
import type { ExperienceEvent } from '../experience/experience.ts';
import type { ExportEvent } from '../export/export.ts';
import type { JourneyEvent } from '../journey/journey.ts';
import type { KeyEvent } from '../key/key.ts';
import type { MailPartEvent } from '../mail/part.ts';
import type { PrioritizationEvent } from '../prioritization/prioritization.ts';
import type { ProductFeedEvent } from '../product/feed/feed.ts';
import type { ComputedFieldEvent } from '../profile/computed/computed-field.ts';
import type { ReportEvent } from '../saved-report/report.ts';
import type { SettingsEvent } from '../settings/settings.ts';
import type { SourceEvent } from '../source/source.ts';
import type { StageEvent } from '../stage/stage.ts';
import type { TemplateEvent } from '../template/template.ts';
import type { TopicEvent } from '../topic/topic.ts';
import type { WarehouseExportEvent } from '../warehouse/warehouse-export.ts';

/** An event of the `config` stream. Its data is plain JSON, and is stored as it is. */
export type ConfigEvent =
  | ApprovalEvent
  | AudienceEvent
  | AudienceGroupEvent
  | BroadcastEvent
  | CampaignEvent
  | ComputedFieldEvent
  | ConnectionEvent
  | CouponPoolEvent
  | ReportEvent
  | ExperienceEvent
  | ExportEvent
  | JourneyEvent
  | KeyEvent
  | LookalikeEvent
  | MailPartEvent
  | PrioritizationEvent
  | ProductFeedEvent
  | SourceEvent
  | WarehouseExportEvent
  | SettingsEvent
  | StageEvent
  | TemplateEvent
  | TopicEvent;
