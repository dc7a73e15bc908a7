import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import type { Instant } from '../common/time.ts';
import type { Recipients } from '../experience/experience.ts';

export const APPROVABLE_KINDS = ['experiences', 'broadcasts', 'journeys'] as const;
export type ApprovableKind = (typeof APPROVABLE_KINDS)[number];

/** It is `CLOSED` when it is withdrawn or asked again, or its subject is published or deleted without it. */
export type ApprovalStatus = 'WAITING' | 'APPROVED' | 'DECLINED' | 'CLOSED';

/** How an experience is to be published. What is absent stays as the experience has it. */
export interface PublishOptions {
  readonly recipients?: Recipients | null;
  readonly startDate?: Instant | null;
  readonly endDate?: Instant | null;
  readonly variant?: boolean | null;
}

/** A request that an editor publish a draft. It has its subject's name. */
export interface Approval extends Entity {
  readonly subjectKind: ApprovableKind;
  readonly subjectId: string;
  readonly options: PublishOptions;
  readonly note: string | null;
  /** The version of the subject, and of each object that it uses, when it was asked. */
  readonly versions: Readonly<Record<string, number>>;
  readonly status: ApprovalStatus;
  /** What the editor said. */
  readonly answer: string | null;
}

export type ApprovalEvent =
  | Fact<'ApprovalRequested', Omit<Fields<Approval>, 'status' | 'answer'>>
  | Fact<'ApprovalGranted', Pick<Approval, 'answer'>>
  | Fact<'ApprovalDeclined', Pick<Approval, 'answer'>>
  | Fact<'ApprovalClosed'>;
