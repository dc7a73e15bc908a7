import { type Entity, type Fact, type Fields, isLive } from '../catalog/entity.ts';
import type { Dependent } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';
import type { Rule } from '../rules/rule.ts';
import type { SegmentKind } from '../segments/ids.ts';
import type { Lookalike } from './lookalike/lookalike.ts';
export type AudienceKind = 'CUSTOM' | 'MANAGED' | 'LOOKALIKE' | SegmentKind;
export type AudienceCategory = 'LIFECYCLE' | 'ENGAGEMENT' | 'REACHABILITY' | 'COMMERCE';

export interface Audience extends Entity {
  readonly kind: AudienceKind;
  readonly rule: Rule;
  readonly description: string | null;
  /** Websites may know who is in it. */
  readonly personalization: boolean;
  readonly expiresAt: Instant | null;
  readonly expiredAt: Instant | null;
  /** What used it when it was due to expire. */
  readonly expiryBlockedBy: readonly Dependent[] | null;
  readonly groupIds: readonly string[];
  /** The campaign, stage or experience that a generated segment belongs to. */
  readonly ownerId: string | null;
  /** What a managed audience is about. */
  readonly category: AudienceCategory | null;
  readonly lookalike: Lookalike | null;
}

type Editable = Pick<
  Audience,
  'name' | 'slug' | 'rule' | 'description' | 'personalization' | 'expiresAt' | 'groupIds'
>;

export type AudienceEvent =
  | Fact<'AudienceCreated', Editable & Pick<Audience, 'kind'>>
  | Fact<'AudienceUpdated', Partial<Editable>>
  | Fact<'AudienceDeleted'>
  | Fact<'AudienceRestored', { slug: string }>
  | Fact<'AudienceExpired'>
  | Fact<'AudienceExpiryBlocked', { dependents: readonly Dependent[] }>
  | Fact<'SegmentGenerated', Pick<Audience, 'name' | 'slug' | 'rule' | 'kind' | 'ownerId'>>;

export const AUDIENCE_DEFAULTS = {
  description: null,
  personalization: false,
  expiresAt: null,
  expiredAt: null,
  expiryBlockedBy: null,
  groupIds: [],
  ownerId: null,
  category: null,
  lookalike: null,
} satisfies Partial<Fields<Audience>>;

/** An audience that is not active has no members. */
export function isActive(audience: Audience | undefined): boolean {
  return audience !== undefined && isLive(audience) && audience.expiredAt === null;
}

export function isGenerated(audience: Audience): boolean {
  return audience.ownerId !== null;
}
