import { z } from 'zod';
import type { App } from '../../../app/app.ts';
import {
  type ImportResult,
  importExperiences,
  listImportable,
} from '../../../app/connections/provider-import.ts';
import { required } from '../../../domain/catalog/input.ts';
import { get } from '../../../domain/catalog/lookup.ts';
import { badInput, within } from '../../../domain/common/refusal.ts';
import { flag, needed, text } from '../params.ts';
import { route } from '../route.ts';
import { ORCHESTRATION_NAMES as fieldNames, JSON_OBJECT, REFERENCE } from '../shapes/common.ts';
import { EXPERIENCE, experienceJson } from '../shapes/experience.ts';

const PATH = '/api/experience/import';

const IMPORTABLE = z
  .object({
    provider_slug: z.string(),
    auth_id: z.string(),
    external_id: z.string(),
    label: z.string(),
    status: z.string().describe("In the provider's words."),
    ended: z.boolean(),
    detail: JSON_OBJECT,
    experience_id: z.string().nullable().describe('What it was imported as.'),
  })
  .meta({ id: 'Importable' });

const RECORDS = z
  .array(z.object({ external_id: z.string(), auth_id: REFERENCE, provider_slug: REFERENCE }))
  .min(1)
  .describe('Records that the GET gave.');

const RESULT = z
  .object({
    external_id: z.string(),
    status: z.int().describe('201 if it was imported, 200 if it had been before, or else 422.'),
    message: z.string(),
    experience: EXPERIENCE.nullable(),
  })
  .meta({ id: 'ImportResult' });

const STATUSES = { IMPORTED: 201, EXISTING: 200, FAILED: 422 };

function connectionId(app: App, authId: string, provider: string | undefined): string {
  const { id, name, providerId } = get(app.catalog, 'connections', authId, 'auth_id');
  if (provider === undefined || provider === providerId) return id;
  throw badInput('provider_slug', `"${name}" is a connection to ${providerId}, not ${provider}.`);
}

function resultJson(app: App, result: ImportResult): z.infer<typeof RESULT> {
  const { externalId, status, reason, experience } = result;
  return {
    external_id: externalId,
    status: STATUSES[status],
    message: reason ?? status.toLowerCase(),
    experience: experience ? experienceJson(app, app.catalog, experience) : null,
  };
}

export const IMPORT_ROUTES = [
  route({
    method: 'GET',
    path: PATH,
    summary: "List a provider's campaigns that can be imported",
    permission: 'edit',
    query: {
      provider_slug: needed(text('The provider.')),
      auth_id: needed(text("A connection's id or slug.")),
      include_existing: flag('Include those that have been imported.'),
      include_ended: flag('Include those that have ended.', true),
    },
    data: z.array(IMPORTABLE),
    fieldNames,
    async handle({ app, caller, query }) {
      const {
        provider_slug,
        include_existing: includeExisting,
        include_ended: includeEnded,
      } = query;
      const connection = connectionId(app, query.auth_id, provider_slug);
      const found = await listImportable(app, caller, {
        connection,
        includeExisting,
        includeEnded,
      });

      return found.map(({ externalId, name, status, ended, detail, experience }) => ({
        provider_slug,
        auth_id: connection,
        external_id: externalId,
        label: name,
        status,
        ended,
        detail,
        experience_id: experience?.id ?? null,
      }));
    },
  }),

  route({
    method: 'POST',
    permission: 'edit',
    path: PATH,
    summary: "Import a provider's campaigns as drafts",
    query: {
      provider_slug: text('For records that name no provider.'),
      auth_id: text('For records that name no connection.'),
    },
    body: { shape: RECORDS, wrapper: 'experiences' },
    statuses: [201, 207],
    data: z.array(RESULT),
    fieldNames,
    async handle({ app, caller, query, body, setStatus }) {
      const connections = body.map(({ auth_id, provider_slug }, index) =>
        within(`${index}`, () => {
          const authId = required('auth_id', auth_id ?? query.auth_id);
          return connectionId(app, authId, provider_slug ?? query.provider_slug);
        }),
      );

      const resultsOf = new Map<string, ImportResult[]>();
      for (const connection of new Set(connections)) {
        const records = body.filter((_record, index) => connections[index] === connection);
        const externalIds = records.map(({ external_id }) => external_id);
        resultsOf.set(
          connection,
          await importExperiences(app, caller, { connection, externalIds }),
        );
      }

      const results = connections.flatMap((connection) => resultsOf.get(connection)?.shift() ?? []);
      if (results.some(({ status }) => status !== 'IMPORTED')) setStatus(207);
      return results.map((result) => resultJson(app, result));
    },
  }),
];
