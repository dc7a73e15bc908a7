import { IdentityResolver } from './access/identity-resolver.ts';
import { KeyResolver } from './access/key-resolver.ts';
import { SettingsResolver } from './access/settings-resolver.ts';
import { SingleSignOnResolver } from './access/sso-resolver.ts';
import { UserResolver } from './access/user-resolver.ts';
import { ApprovalResolver } from './approvals/approval-resolver.ts';
import { AudienceResolver } from './audiences/audience-resolver.ts';
import { AudienceDeletionResolver } from './audiences/deletion-resolver.ts';
import { MembershipExplanationResolver } from './audiences/explanation-resolver.ts';
import { ProfileFieldResolver } from './audiences/field-resolver.ts';
import { AudienceGroupResolver } from './audiences/group-resolver.ts';
import { LookalikeResolver } from './audiences/lookalike-resolver.ts';
import { MemberResolver } from './audiences/member-resolver.ts';
import { AudienceSummaryResolver } from './audiences/summary-resolver.ts';
import { BroadcastResolver, ExperienceBroadcastResolver } from './broadcasts/broadcast-resolver.ts';
import { BroadcastLifecycleResolver } from './broadcasts/lifecycle-resolver.ts';
import { OccurrenceResolver } from './broadcasts/occurrence-resolver.ts';
import { CampaignResolver } from './campaigns/campaign-resolver.ts';
import { CampaignDeletionResolver } from './campaigns/deletion-resolver.ts';
import { StageResolver } from './campaigns/stage-resolver.ts';
import { WARNING_RESOLVERS } from './campaigns/warning-resolvers.ts';
import { ImportResolver } from './collection/import-resolver.ts';
import { PassedOverResolver } from './collection/passed-over-resolver.ts';
import { TrackResolver } from './collection/track-resolver.ts';
import { UndoResolver } from './collection/undo-resolver.ts';
import {
  ConnectionResolver,
  VehicleConnectionResolver,
} from './connections/connection-resolver.ts';
import { ProviderImportResolver } from './connections/provider-import-resolver.ts';
import { ProviderResolver } from './connections/provider-resolver.ts';
import { SenderCheckResolver } from './connections/sender-check-resolver.ts';
import { ConfirmationResolver } from './consent/confirmation-resolver.ts';
import { PreferencePageResolver } from './consent/page-resolver.ts';
import { SuppressionResolver } from './consent/suppression-resolver.ts';
import { TOPIC_RESOLVERS } from './consent/topic-resolver.ts';
import { CouponPoolResolver } from './coupons/pool-resolver.ts';
import { COUPON_RESOLVERS } from './coupons/related-resolvers.ts';
import { DecisionResolver } from './decisions/decision-resolver.ts';
import { ExplainResolver } from './decisions/explain-resolver.ts';
import { PastDecisionResolver } from './decisions/past-decision-resolver.ts';
import { ContentPreviewResolver } from './decisions/preview-resolver.ts';
import { DeliverabilityResolver } from './deliverability/deliverability-resolver.ts';
import { CandidateResolver } from './experiences/candidate-resolver.ts';
import { ExperienceResolver } from './experiences/experience-resolver.ts';
import { LifecycleResolver } from './experiences/lifecycle-resolver.ts';
import { ExportResolver } from './exports/export-resolver.ts';
import {
  AudienceExportResolver,
  ExperienceExportResolver,
  ExportFailureResolver,
} from './exports/related-resolvers.ts';
import { RemovalResolver } from './exports/removal-resolver.ts';
import { BacktestResolver } from './history/backtest-resolver.ts';
import { HistoryResolver } from './history/history-resolver.ts';
import { PastSizesResolver } from './history/past-sizes-resolver.ts';
import { HomeResolver } from './home/home-resolver.ts';
import { AudienceJobResolver, JobResolver } from './jobs/job-resolver.ts';
import { ConnectionTroubleResolver, ExperienceTroubleResolver } from './jobs/trouble-resolvers.ts';
import { ExperienceJourneyResolver, JourneyResolver } from './journeys/journey-resolver.ts';
import { JourneyLifecycleResolver } from './journeys/lifecycle-resolver.ts';
import { JourneyRehearsalResolver, RehearsalResolver } from './journeys/rehearsal-resolver.ts';
import {
  DeclineResolver,
  ProfileRunsResolver,
  RunResolver,
  RunStepResolver,
  TimelineRunResolver,
} from './journeys/run-resolvers.ts';
import { StarterResolver } from './journeys/starter-resolver.ts';
import { ExperienceMailResolver, MailResolver } from './mail/mail-resolver.ts';
import { MailPartResolver } from './mail/part-resolver.ts';
import { ConfigurationResolver } from './manifests/configuration-resolver.ts';
import { PictureResolver } from './pictures/picture-resolver.ts';
import { PrioritizationResolver } from './priorities/prioritization-resolver.ts';
import { ProductFeedResolver } from './products/feed-resolver.ts';
import { ProductResolver } from './products/product-resolver.ts';
import { ComputedFieldResolver } from './profiles/computed-field-resolver.ts';
import { ProfileEditResolver } from './profiles/edit-resolver.ts';
import { ErasureResolver } from './profiles/erasure-resolver.ts';
import { ProfileResolver } from './profiles/profile-resolver.ts';
import { TimelineEntryResolver, TimelineResolver } from './profiles/timeline-resolver.ts';
import { QuestionResolver } from './reports/question-resolver.ts';
import { SeenResolver } from './reports/seen-resolver.ts';
import { AttributionResolver } from './results/attribution-resolver.ts';
import { LiftResolver } from './results/lift-resolver.ts';
import { RESULTS_RESOLVERS } from './results/results-resolver.ts';
import { RevenueResolver } from './results/revenue-resolver.ts';
import { SavedReportResolver } from './saved-reports/report-resolver.ts';
import { RecoveryResolver } from './sends/recovery-resolver.ts';
import {
  ExperienceSendResolver,
  ImportSendResolver,
  ProfileSendResolver,
} from './sends/related-resolvers.ts';
import { SendResolver } from './sends/send-resolver.ts';
import { TransactionalResolver } from './sends/transactional-resolver.ts';
import { SourceResolver } from './sources/source-resolver.ts';
import { TemplateResolver } from './templates/template-resolver.ts';
import { ActivityFeedResolver } from './warehouse/activity-feed-resolver.ts';
import { WarehouseResolver } from './warehouse/warehouse-resolver.ts';

export const RESOLVERS = [
  AudienceExportResolver,
  AudienceGroupResolver,
  AudienceJobResolver,
  ConnectionTroubleResolver,
  ExperienceTroubleResolver,
  AttributionResolver,
  AudienceResolver,
  AudienceDeletionResolver,
  AudienceSummaryResolver,
  BacktestResolver,
  PastSizesResolver,
  CampaignDeletionResolver,
  CampaignResolver,
  CandidateResolver,
  ComputedFieldResolver,
  ConnectionResolver,
  ContentPreviewResolver,
  CouponPoolResolver,
  ...COUPON_RESOLVERS,
  ...TOPIC_RESOLVERS,
  ConfirmationResolver,
  PreferencePageResolver,
  DecisionResolver,
  ErasureResolver,
  ExperienceExportResolver,
  ExperienceResolver,
  ExplainResolver,
  ExperienceSendResolver,
  ExportFailureResolver,
  ExportResolver,
  HistoryResolver,
  ImportResolver,
  UndoResolver,
  ImportSendResolver,
  JobResolver,
  KeyResolver,
  UserResolver,
  SingleSignOnResolver,
  ApprovalResolver,
  IdentityResolver,
  PassedOverResolver,
  LifecycleResolver,
  LookalikeResolver,
  MembershipExplanationResolver,
  LiftResolver,
  MemberResolver,
  PastDecisionResolver,
  PictureResolver,
  PrioritizationResolver,
  ProfileEditResolver,
  ProfileFieldResolver,
  ProfileResolver,
  ProfileSendResolver,
  ProviderImportResolver,
  ProviderResolver,
  SenderCheckResolver,
  RemovalResolver,
  ...RESULTS_RESOLVERS,
  SendResolver,
  TransactionalResolver,
  BroadcastResolver,
  BroadcastLifecycleResolver,
  OccurrenceResolver,
  ExperienceBroadcastResolver,
  JourneyResolver,
  JourneyLifecycleResolver,
  ExperienceJourneyResolver,
  RunResolver,
  RunStepResolver,
  DeclineResolver,
  ProfileRunsResolver,
  TimelineRunResolver,
  RehearsalResolver,
  JourneyRehearsalResolver,
  StarterResolver,
  QuestionResolver,
  SeenResolver,
  RevenueResolver,
  SavedReportResolver,
  HomeResolver,
  RecoveryResolver,
  DeliverabilityResolver,
  SuppressionResolver,
  SettingsResolver,
  StageResolver,
  TemplateResolver,
  MailResolver,
  ExperienceMailResolver,
  MailPartResolver,
  TimelineEntryResolver,
  TimelineResolver,
  TrackResolver,
  ProductResolver,
  ProductFeedResolver,
  SourceResolver,
  ActivityFeedResolver,
  WarehouseResolver,
  ConfigurationResolver,
  VehicleConnectionResolver,
  ...WARNING_RESOLVERS,
] as const;
