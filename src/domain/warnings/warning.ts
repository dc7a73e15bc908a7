import type { Catalog } from '../catalog/catalog.ts';
import type { Command } from '../catalog/context.ts';
import type { Entity } from '../catalog/entity.ts';
import { experiencesOf, stagesOf } from '../catalog/lookup.ts';
import type { Dependent } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';
import { type Experience, isPublished } from '../experience/experience.ts';
import { hasClosed } from '../trigger/opening.ts';

export type WarningCode =
  | 'AUDIENCE_GONE'
  | 'EMPTY_TARGET'
  | 'ALL_HELD_OUT'
  | 'DEAD_END'
  | 'ENDED'
  | 'ENDS_BEFORE_DUE'
  | 'NO_ADDRESS'
  | 'NO_CURRENT_MEMBERS'
  | 'FOLLOWS_NOTHING'
  | 'CAP_TOO_LOW'
  | 'NO_PAGE'
  | 'NOTHING_TO_SHOW'
  | 'SIGN_UPS_LEAVE'
  | 'OUTRANKED';

export interface Remedy {
  readonly description: string;
  /** Present where Baton can do it, since nothing is left to choose. */
  readonly fix?: { readonly label: string; readonly command: Command };
}

export interface Finding {
  readonly code: WarningCode;
  readonly message: string;
  readonly remedy: Remedy;
  /** It misses those whom it seems meant for, and may reach others. */
  readonly isPartial?: boolean;
}

export interface Warning extends Finding {
  /** The campaign, stage or experience that misses people. */
  readonly subject: Dependent;
}

/** All that the check may know. */
export interface Outlook {
  readonly catalog: Catalog;
  readonly now: Instant;
  /** Stands in for the catalog's version of it, and counts as published. */
  readonly publishing?: Experience;
  wasDelivered(experienceId: string): boolean;
  hasConverted(experienceId: string): boolean;
  /** Nothing, while that is not known. */
  sizeOf(audienceId: string): number | undefined;
}

export function about(kind: string, { id, name }: Entity, finding: Finding): Warning {
  return { ...finding, subject: { kind, id, name } };
}

export function experiencesInStage({ catalog, publishing }: Outlook, stageId: string) {
  return experiencesOf(catalog, stageId).map((each) =>
    each.id === publishing?.id ? publishing : each,
  );
}

export function experiencesInCampaign(outlook: Outlook, campaignId: string): Experience[] {
  return stagesOf(outlook.catalog, campaignId).flatMap(({ id }) => experiencesInStage(outlook, id));
}

/** Published, and in its dates now or later. */
export function isRunning({ publishing, now }: Outlook, experience: Experience): boolean {
  const isOut = isPublished(experience) || experience.id === publishing?.id;
  return isOut && !hasClosed(experience, now);
}
