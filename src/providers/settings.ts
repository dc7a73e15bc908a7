// Checks what users enter against a provider's schemas, and describes those schemas to forms.
import { type ZodType, z } from 'zod';
import type { Json, JsonObject } from '../domain/common/json.ts';
import { badInput } from '../domain/common/refusal.ts';
import { checkDetailTemplates } from '../domain/content/detail.ts';
import { isWebUrl } from '../domain/content/escape.ts';
import type { Network } from './network/network.ts';
import type { Mode, Provider, SettingsSchema } from './provider.ts';
import { ProviderError, permanentFailure } from './provider-error.ts';

/** The settings to store, with defaults and generated keys filled in. Nothing is connected to. */
export async function checkConnectionSettings(
  { name, connection }: Provider,
  input: JsonObject,
  network: Network,
): Promise<JsonObject> {
  if (!connection) throw badInput('provider', `${name} needs no connection.`);

  const completed = (await connection.complete?.(input)) ?? input;
  const settings = check(connection.settings, completed, 'settings');
  const field = connection.addressSetting;
  if (field) await checkAddress(settings[field], `settings.${field}`, network);
  return settings;
}

export function checkExportSettings(
  { name, sync }: Provider,
  input?: unknown,
  field = 'settings',
): JsonObject {
  if (!sync) throw badInput('connection', `An audience cannot be exported to ${name}.`);
  return check(sync.settings, input ?? {}, field);
}

/** Refuses a detail that is not ready to be published. */
export function checkDetail(provider: Provider, mode: Mode, detail: JsonObject): void {
  const schema = detailSchemaOf(provider, mode);
  if (!schema) throw badInput('providerChannel', `${provider.name} has no "${mode}" mode.`);

  check(schema, detail, 'detail');
  if (mode !== 'sync') checkDetailTemplates(detail);
}

/** Refuses a rendered detail that cannot be sent, such as one whose subject came out empty. */
export function checkContent({ send }: Provider, content: JsonObject): void {
  if (send) check(send.detail, content, 'detail');
}

export function detailSchemaOf(provider: Provider, mode: Mode): SettingsSchema | undefined {
  return mode === 'sync' ? provider.sync?.settings : provider[mode]?.detail;
}

/** JSON Schema. Each property has a `title`, and a secret one is `writeOnly`. */
export function formOf(schema: SettingsSchema): JsonObject {
  return z.toJSONSchema(schema, { io: 'input' }) as JsonObject;
}

/** The part of a connection's settings that may be shown. */
export function publicSettings({ connection }: Provider, settings: JsonObject): JsonObject {
  const shown = Object.entries(connection?.settings.shape ?? {})
    .filter(([, field]) => !z.globalRegistry.get(field)?.writeOnly)
    .map(([key]) => key);
  return Object.fromEntries(Object.entries(settings).filter(([key]) => shown.includes(key)));
}

/** For adapters: gives stored JSON its type back. */
export function readAs<T>(schema: ZodType<T>, value: unknown, what: string): T {
  const result = schema.safeParse(value, { error: plainWords });
  if (result.success) return result.data;
  throw permanentFailure(`The ${what} cannot be used. ${firstProblem(result.error).message}`);
}

function check(schema: SettingsSchema, input: unknown, root: string): JsonObject {
  const result = schema.safeParse(input, { error: plainWords });
  if (result.success) return result.data as JsonObject;

  const { path, message } = firstProblem(result.error);
  throw badInput([root, ...path].join('.'), message);
}

function plainWords(issue: z.core.$ZodRawIssue): string | undefined {
  return issue.input === undefined ? 'This is required.' : undefined;
}

function firstProblem({ issues: [issue] }: z.ZodError) {
  const path = issue?.path.map(String) ?? [];
  const prefix = path.length > 0 ? `${path.join('.')}: ` : '';
  return { path, message: `${prefix}${issue?.message}` };
}

async function checkAddress(address: Json | undefined, field: string, network: Network) {
  if (typeof address !== 'string') return;
  try {
    await network.checkHost(isWebUrl(address) ? new URL(address).hostname : address);
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    // A name that does not resolve yet is let through: every call checks it again.
    if (!error.retryable) throw badInput(field, error.message);
  }
}
