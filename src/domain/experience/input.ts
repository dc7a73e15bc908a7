import type { NamingInput } from '../catalog/entity.ts';
import type { Patch } from '../catalog/input.ts';
import type { Instant } from '../common/time.ts';
import type { CapInput } from './cap.ts';

export interface VehicleInput {
  readonly provider: string;
  readonly connection?: string | null;
  readonly providerChannel?: string | null;
  readonly tactic?: string | null;
  readonly aggression?: number | null;
  readonly externalId?: string | null;
  readonly detail?: unknown;
  readonly detailOverride?: unknown;
}

export type DatesInput = Patch<{ startDate: Instant; endDate: Instant }>;

export type ContentInput = DatesInput &
  Patch<{
    description: string;
    audience: string;
    topic: string;
    cap: CapInput;
    waitMinutes: number;
    after: string;
    tags: readonly string[];
    pages: readonly PageRuleInput[];
  }>;

export interface ExperienceInput extends NamingInput, ContentInput {
  readonly stage?: string | null;
  readonly vehicle: VehicleInput;
}

export interface PageRuleInput {
  readonly match?: string | null;
  readonly value: string;
  readonly exclude?: boolean | null;
}
