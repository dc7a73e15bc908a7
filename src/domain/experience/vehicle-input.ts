import type { Context, ProviderTraits } from '../catalog/context.ts';
import {
  boundedText,
  LABEL_LENGTH_MAX,
  numberBetween,
  oneOf,
  type Patch,
  required,
  withPatch,
} from '../catalog/input.ts';
import { deepMerge, isJsonObject, type JsonObject, nestsDeeperThan } from '../common/json.ts';
import { badInput, limitExceeded, within } from '../common/refusal.ts';
import { chosenConnectionId } from '../connection/reference.ts';
import { isOwnMail } from '../mail/body.ts';
import { validMailDetail } from '../mail/input.ts';
import type { VehicleInput } from './input.ts';
import { MODES, type Mode, TACTICS, type Vehicle } from './vehicle.ts';

const DETAIL_LENGTH_MAX = 256 * 1024;

export interface VehiclePatch extends Patch<VehicleInput> {
  /** Replace `detailOverride` instead of merging into it. */
  readonly cleanOverride?: boolean | null;
}

export function validVehicle(input: Patch<VehicleInput>, context: Context): Vehicle {
  const slug = required('provider', input.provider);
  const provider = context.providerOf(slug);
  if (!provider) throw unknownProvider(slug, context.providerSlugs);

  const providerChannel = boundedText('providerChannel', input.providerChannel, LABEL_LENGTH_MAX);
  const mode = modeOf(provider, providerChannel);
  const detailOf = (field: 'detail' | 'detailOverride') => {
    const detail = validDetail(field, input[field], context);
    const isMail = detail && isOwnMail({ channel: provider.channel, mode });
    return isMail ? within(field, () => validMailDetail(context.catalog, detail)) : detail;
  };

  return {
    providerId: provider.slug,
    connectionId: chosenConnectionId(context.catalog, provider.slug, input.connection),
    providerChannel,
    channel: provider.channel,
    mode,
    tactic: oneOf('tactic', input.tactic ?? 'PRESENT_MESSAGE', TACTICS),
    aggression: numberBetween('aggression', input.aggression ?? 1, 0, 1),
    externalId: boundedText('externalId', input.externalId, LABEL_LENGTH_MAX),
    detail: detailOf('detail'),
    detailOverride: detailOf('detailOverride'),
  };
}

export function unknownProvider(slug: string, known: readonly string[]) {
  const choices = known.join(', ');
  return badInput('provider', `There is no provider "${slug}". The providers are ${choices}.`);
}

/** The input that would make `vehicle`. */
export function vehicleAsInput(vehicle: Vehicle): VehicleInput {
  const { providerId, connectionId, channel: _channel, mode: _mode, ...rest } = vehicle;
  return { provider: providerId, connection: connectionId, ...rest };
}

/** The patch that keeps nothing of the vehicle that it changes. */
export function replacingVehicle(input: VehicleInput): VehiclePatch {
  const blanks = { connection: null, providerChannel: null, tactic: null, aggression: null };
  const noContent = { externalId: null, detail: null, detailOverride: null };
  return { ...blanks, ...noContent, ...input, cleanOverride: true };
}

export function patchedVehicle(
  current: VehicleInput,
  { cleanOverride, ...patch }: VehiclePatch,
  context: Context,
): Vehicle {
  // These three mean nothing to another provider.
  const base =
    patch.provider && patch.provider !== current.provider
      ? { ...current, connection: null, providerChannel: null, externalId: null }
      : current;

  const kept = current.detailOverride;
  const added = validDetail('detailOverride', patch.detailOverride, context);
  const merged = !cleanOverride && isJsonObject(kept) && added ? deepMerge(kept, added) : added;
  const detailOverride = patch.detailOverride === undefined ? kept : merged;

  return validVehicle({ ...withPatch(base, patch), detailOverride }, context);
}

/** `providerChannel` is free text, unless it names a mode. */
function modeOf({ slug, modes }: ProviderTraits, providerChannel: string | null): Mode {
  const mode = MODES.find((each) => each === providerChannel) ?? modes[0];
  if (mode && modes.includes(mode)) return mode;
  throw badInput('providerChannel', `The provider "${slug}" can only ${modes.join(' or ')}.`);
}

export function validDetail(field: string, input: unknown, { limits }: Context): JsonObject | null {
  if (input == null) return null;
  if (!isJsonObject(input)) throw badInput(field, `"${field}" must be a JSON object.`);
  if (nestsDeeperThan(input, limits.nesting)) {
    throw limitExceeded('nesting', `"${field}" nests over ${limits.nesting} levels deep.`, field);
  }

  const text = JSON.stringify(input);
  if (text.length > DETAIL_LENGTH_MAX) {
    throw limitExceeded('detail', `"${field}" is over ${DETAIL_LENGTH_MAX} characters.`, field);
  }
  // What is decided on has to be what the log gives back.
  return JSON.parse(text);
}
