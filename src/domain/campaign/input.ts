import type { NamingInput } from '../catalog/entity.ts';
import type { CapInput } from '../experience/cap.ts';
import type { StageInput } from '../stage/input.ts';

export interface CampaignInput extends NamingInput {
  readonly description?: string | null;
  readonly audience: string;
  readonly goal?: string | null;
  readonly progression?: string | null;
  readonly holdoutPercent?: number | null;
  readonly cap?: CapInput | null;
  readonly stages?: readonly StageInput[] | null;
}
