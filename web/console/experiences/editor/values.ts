import { deepMerge, type JsonObject } from '../../../../src/domain/common/json.ts';
import type { Schema } from '../../api/graphql.ts';
import { capInput, capValues } from '../../forms/cap-fields.tsx';
import { type Typed, withoutBlanks } from '../../forms/fields.ts';
import { isSame } from '../../forms/merge.ts';
import type { Editor } from '../../forms/use-editor.ts';
import type { Experience } from '../experience.ts';

export type Detail = Record<string, unknown>;

/** The form can set a key only in an object that exists. */
const WIDGET_PARTS = { theme: {}, trigger: {}, frequency: {}, consent: {} };

export function savedDetail({
  vehicle,
}: {
  vehicle: { detail: unknown; detailOverride: unknown };
}): JsonObject {
  return deepMerge(
    (vehicle.detail ?? {}) as JsonObject,
    (vehicle.detailOverride ?? {}) as JsonObject,
  );
}

export function blankDetail(provider: string): Detail {
  return provider === 'web' ? WIDGET_PARTS : {};
}

export function experienceValues(experience?: Experience | null) {
  const vehicle = experience?.vehicle;
  const provider = vehicle?.providerSlug ?? 'web';

  return {
    name: experience?.name ?? '',
    description: experience?.description ?? '',
    stage: experience?.stage?.id ?? null,
    audience: experience?.audience?.id ?? null,
    topic: experience?.topic?.id ?? null,
    provider,
    mode: vehicle?.mode ?? 'show',
    connection: vehicle?.connection?.id ?? null,
    tactic: vehicle?.tactic ?? 'PRESENT_MESSAGE',
    aggression: vehicle?.aggression ?? 1,
    detail: { ...blankDetail(provider), ...(experience && savedDetail(experience)) } as Detail,
    pages: experience?.pages ?? [],
    cap: capValues(experience?.cap),
    waitMinutes: (experience?.waitMinutes ?? 0) as Typed,
    after: experience?.after?.id ?? null,
    tags: experience?.tags ?? [],
  };
}

export type ExperienceValues = ReturnType<typeof experienceValues>;
export type ExperienceForm = Editor<ExperienceValues>['form'];

/** Refusals name `vehicle.detail.subject`, where the form has `detail.subject`. */
export const formPath = (field: string) =>
  field.replace(/^vehicle\./, '').replace(/^detailOverride/, 'detail');

function commonInput(values: ExperienceValues) {
  const { name, description, audience, topic, pages, after, tags } = values;
  return {
    name,
    description,
    audience,
    topic,
    pages,
    after,
    tags,
    cap: capInput(values.cap),
    waitMinutes: Number(values.waitMinutes),
  };
}

function vehicleInput({ provider, connection, tactic, aggression }: ExperienceValues) {
  return { provider, connection, tactic, aggression };
}

export function createInput(values: ExperienceValues): Schema<'CreateExperienceInput'> {
  const vehicle = {
    ...vehicleInput(values),
    providerChannel: values.mode,
    detail: withoutBlanks(values.detail),
  };
  return { ...commonInput(values), stage: values.stage, vehicle };
}

export function updateInput(
  values: ExperienceValues,
  experience: Experience,
): Schema<'UpdateExperienceInput'> {
  const keepsMode =
    values.mode === experience.vehicle.mode && values.provider === experience.vehicle.providerSlug;
  const vehicle = {
    ...vehicleInput(values),
    ...(!keepsMode && { providerChannel: values.mode }),
    ...detailChange(withoutBlanks(values.detail), experience),
  };
  return { ...commonInput(values), vehicle };
}

function detailChange(detail: Detail, experience: Experience) {
  if (isSame(detail, withoutBlanks(savedDetail(experience)))) return {};
  if (!experience.vehicle.externalId) return { detail, detailOverride: null };

  // What was imported stays as the provider gave it, with the changes laid over it.
  const imported = (experience.vehicle.detail ?? {}) as Detail;
  const changes = Object.keys({ ...imported, ...detail })
    .filter((key) => !isSame(detail[key], withoutBlanks(imported)[key]))
    .map((key) => [key, detail[key] ?? null]);
  return { detailOverride: Object.fromEntries(changes), cleanOverride: true };
}
