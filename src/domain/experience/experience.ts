import type { Entity, Fact } from '../catalog/entity.ts';
import type { Instant } from '../common/time.ts';
import type { KeptRank } from '../prioritization/prioritization.ts';
import type { Cap } from './cap.ts';
import type { Vehicle } from './vehicle.ts';

/** One that no audience entry sets off is never published, and stays `ON_DEMAND`. */
export type ExperienceStatus = 'DRAFT' | 'PUBLISHED' | 'UNPUBLISHED' | 'ON_DEMAND';

/** What sets an experience off. */
export type OriginKind = 'AUDIENCE' | 'BROADCAST' | 'CALL' | 'JOURNEY';

/** Which checks its messages have to pass. */
export type Policy = 'MARKETING' | 'TRANSACTIONAL';

export const RECIPIENTS = ['CURRENT', 'FUTURE', 'BOTH'] as const;
export type Recipients = (typeof RECIPIENTS)[number];

export const PAGE_MATCHES = ['EXACT', 'SIMPLE', 'CONTAINS', 'GLOB'] as const;

export interface PageRule {
  readonly match: (typeof PAGE_MATCHES)[number];
  readonly value: string;
  readonly exclude: boolean;
}

/** What an editor writes. */
export interface ExperienceContent {
  readonly description: string | null;
  readonly vehicle: Vehicle;
  readonly audienceId: string | null;
  /** Those who said no to it do not get it. */
  readonly topicId: string | null;
  readonly cap: Cap | null;
  readonly waitMinutes: number;
  /** The experience from whose delivery the wait runs. */
  readonly afterId: string | null;
  readonly tags: readonly string[];
  readonly pages: readonly PageRule[];
  readonly startDate: Instant | null;
  readonly endDate: Instant | null;
}

interface Placement {
  /** `null` for an orphan. */
  readonly stageId: string | null;
  /** Orders it among its stage's experiences. There may be gaps. */
  readonly position: number;
}

export interface Experience extends Entity, ExperienceContent, Placement, KeptRank {
  readonly origin: OriginKind;
  /** A journey's step that is owed to the person, as every call's message is. */
  readonly isTransactional?: true;
  /** The mail that asks a person to confirm a sign-up. */
  readonly isConfirmation?: true;
  readonly status: ExperienceStatus;
  readonly recipients: Recipients;
  /** Only messages of one set are variants. A stage's first set has no id. */
  readonly variantSet: string | null;
  /** The latest publish. */
  readonly publishedAt: Instant | null;
  readonly firstPublishedAt: Instant | null;
  /** When it was taken out of its stage, until it is published or placed again. */
  readonly detachedAt: Instant | null;
  /** The stage whose deletion made it an orphan. Restoring that stage takes it back. */
  readonly formerStageId: string | null;
}

type Provenance = Pick<Experience, 'origin' | 'isTransactional' | 'isConfirmation'>;
type Editable = ExperienceContent & Pick<Entity, 'name' | 'slug'>;

export type ExperienceEvent =
  | Fact<'ExperienceCreated', Editable & Placement & Partial<Provenance>>
  | Fact<'ExperienceUpdated', Partial<Editable>>
  | Fact<'ExperienceMoved', { stageId: string; position: number }>
  | Fact<'ExperienceReordered', { position: number }>
  | Fact<'ExperienceDetached', { formerStageId: string | null }>
  | Fact<
      'Published',
      Pick<Experience, 'startDate' | 'endDate' | 'recipients'> & { variantSet?: string | null }
    >
  | Fact<'Unpublished'>
  | Fact<'ExperienceDeleted', KeptRank>
  | Fact<'ExperienceRestored', { slug: string }>;

export function policyOf({ origin, isTransactional }: Provenance): Policy {
  return origin === 'CALL' || isTransactional ? 'TRANSACTIONAL' : 'MARKETING';
}

/** Deleting unpublishes, so a published experience is live. */
export function isPublished(experience: Experience): boolean {
  return experience.status === 'PUBLISHED';
}
