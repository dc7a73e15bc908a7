import { z } from 'zod';
import type { App } from '../../../app/app.ts';
import type { Catalog } from '../../../domain/catalog/catalog.ts';
import { required } from '../../../domain/catalog/input.ts';
import type { ExperiencePatch } from '../../../domain/experience/commands.ts';
import {
  type Experience,
  PAGE_MATCHES,
  RECIPIENTS,
} from '../../../domain/experience/experience.ts';
import type { ExperienceInput } from '../../../domain/experience/input.ts';
import { TACTICS, type Tactic } from '../../../domain/experience/vehicle.ts';
import { vehicleAsInput } from '../../../domain/experience/vehicle-input.ts';
import {
  CAP,
  GENERATED_SEGMENTS,
  generatedSegmentsJson,
  IGNORED_STAMPS,
  ignored,
  JSON_OBJECT,
  lowerCased,
  NAMING_INPUT,
  REFERENCE,
  STAMPS,
  stampsJson,
  TIME,
  TIME_INPUT,
  timeJson,
} from './common.ts';

function spellingOf(tactic: string): string {
  return tactic === ('SITE_GATE' satisfies Tactic) ? 'SiteGate' : tactic.toLowerCase();
}

function tacticNamed(name: unknown): Tactic | undefined {
  const letters = (text: unknown) => String(text).toLowerCase().replaceAll('_', '');
  return TACTICS.find((tactic) => letters(tactic) === letters(name));
}

const TACTIC = z.enum(TACTICS.map(spellingOf));

const VEHICLE_INPUT = z.strictObject({
  provider_id: REFERENCE.describe("A provider's slug, such as `web`."),
  provider_slug: REFERENCE.describe('Wins over `provider_id`.'),
  auth_id: REFERENCE.describe("A connection's id or slug."),
  provider_channel: z.string().nullish(),
  tactic: z
    .preprocess((name) => (tacticNamed(name) ? spellingOf(`${tacticNamed(name)}`) : name), TACTIC)
    .transform(tacticNamed)
    .optional(),
  aggression: z.number().nullish(),
  external_id: z.string().nullish(),
  detail: JSON_OBJECT.nullish(),
  detail_override: JSON_OBJECT.nullish(),
  ...ignored('channel'),
});

export const EXPERIENCE_INPUT = z
  .strictObject({
    id: REFERENCE.describe('In a group, names an experience that exists.'),
    ...NAMING_INPUT,
    description: z.string().nullish(),
    parent_group_id: REFERENCE.describe('A stage. `null` detaches and unpublishes it.'),
    segment_id: REFERENCE,
    vehicle: VEHICLE_INPUT.optional(),
    dates: z.strictObject({ start_date: TIME_INPUT, end_date: TIME_INPUT }).nullish(),
    state: z
      .strictObject({
        status: lowerCased(['DRAFT', 'PUBLISHED', 'UNPUBLISHED']),
        recipients: lowerCased(RECIPIENTS).optional(),
        variant: z.boolean().optional(),
      })
      .nullish()
      .describe('Read only with `update_state=true`.'),
    tags: z.array(z.string()).nullish(),
    cap: CAP.nullish(),
    wait_minutes: z.number().nullish(),
    after_id: REFERENCE,
    pages: z
      .array(
        z.strictObject({
          match: lowerCased(PAGE_MATCHES).optional(),
          value: z.string(),
          exclude: z.boolean().optional(),
        }),
      )
      .nullish(),
    ...IGNORED_STAMPS,
    ...ignored('published', 'preview', 'generated_segments'),
  })
  .meta({ id: 'ExperienceInput' });

export type SentExperience = z.infer<typeof EXPERIENCE_INPUT>;

export const STATE_IS_IGNORED =
  '"state" changes only by a PATCH of the experience with update_state=true.';

export function datesOf({ dates }: SentExperience) {
  return dates === null
    ? { startDate: null, endDate: null }
    : { startDate: dates?.start_date, endDate: dates?.end_date };
}

export function experiencePatch(sent: SentExperience, cleanOverride = false) {
  const { vehicle } = sent;
  return {
    name: sent.label,
    slug: sent.slug,
    description: sent.description,
    audience: sent.segment_id,
    tags: sent.tags,
    cap: sent.cap,
    waitMinutes: sent.wait_minutes,
    after: sent.after_id,
    pages: sent.pages,
    ...datesOf(sent),
    vehicle: vehicle && {
      provider: vehicle.provider_slug ?? vehicle.provider_id ?? undefined,
      connection: vehicle.auth_id,
      providerChannel: vehicle.provider_channel,
      tactic: vehicle.tactic,
      aggression: vehicle.aggression,
      externalId: vehicle.external_id,
      detail: vehicle.detail,
      detailOverride: vehicle.detail_override,
      cleanOverride,
    },
  } satisfies ExperiencePatch;
}

export function experienceInput(sent: SentExperience): ExperienceInput {
  const { name, vehicle, ...rest } = experiencePatch(sent);
  return {
    ...rest,
    name: required('name', name),
    vehicle: { ...vehicle, provider: required('vehicle.provider_id', vehicle?.provider) },
  };
}

/** What an experience has in common with a template of one. */
export const EXPERIENCE_CONTENT = z.object({
  label: z.string(),
  description: z.string().nullable(),
  segment_id: z.string().nullable(),
  vehicle: z.object({
    provider_id: z.string(),
    provider_slug: z.string(),
    auth_id: z.string().nullable(),
    provider_channel: z.string().nullable(),
    tactic: TACTIC,
    aggression: z.number().nullable(),
    external_id: z.string().nullable(),
    detail: z.unknown(),
    detail_override: z.unknown(),
  }),
  tags: z.array(z.string()),
  cap: CAP.nullable(),
  wait_minutes: z.number(),
  after_id: z.string().nullable(),
  pages: z.array(z.object({ match: z.string(), value: z.string(), exclude: z.boolean() })),
});

export function contentJson(input: ExperienceInput): z.infer<typeof EXPERIENCE_CONTENT> {
  const { vehicle } = input;
  return {
    label: input.name,
    description: input.description ?? null,
    segment_id: input.audience ?? null,
    vehicle: {
      provider_id: vehicle.provider,
      provider_slug: vehicle.provider,
      auth_id: vehicle.connection ?? null,
      provider_channel: vehicle.providerChannel ?? null,
      tactic: spellingOf(`${vehicle.tactic}`),
      aggression: vehicle.aggression ?? null,
      external_id: vehicle.externalId ?? null,
      detail: vehicle.detail ?? null,
      detail_override: vehicle.detailOverride ?? null,
    },
    tags: [...(input.tags ?? [])],
    cap: input.cap ?? null,
    wait_minutes: input.waitMinutes ?? 0,
    after_id: input.after ?? null,
    pages: (input.pages ?? []).map(({ match, value, exclude }) => ({
      match: `${match}`.toLowerCase(),
      value,
      exclude: exclude ?? false,
    })),
  };
}

export const EXPERIENCE = EXPERIENCE_CONTENT.extend({
  ...STAMPS,
  parent_group_id: z.string().nullable(),
  dates: z.object({ start_date: TIME.nullable(), end_date: TIME.nullable() }),
  state: z.object({ status: z.string(), recipients: z.string() }),
  published: TIME.nullable().describe('The first publish.'),
  preview: z.literal(false),
  generated_segments: GENERATED_SEGMENTS,
}).meta({ id: 'Experience' });

export function experienceJson(
  app: App,
  catalog: Catalog,
  experience: Experience,
): z.infer<typeof EXPERIENCE> {
  const { audienceId: audience, afterId: after, vehicle, status, recipients } = experience;
  return {
    ...stampsJson(app, experience),
    ...contentJson({ ...experience, audience, after, vehicle: vehicleAsInput(vehicle) }),
    parent_group_id: experience.stageId,
    dates: { start_date: timeJson(experience.startDate), end_date: timeJson(experience.endDate) },
    state: { status: status.toLowerCase(), recipients: recipients.toLowerCase() },
    published: timeJson(experience.firstPublishedAt),
    preview: false,
    generated_segments: generatedSegmentsJson(catalog, experience),
  };
}
