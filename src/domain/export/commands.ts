import { CONSENT_CHANNELS } from '../activity/schema.ts';
import { usableAudienceId } from '../audience/reference.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Command, Context } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import { isLive } from '../catalog/entity.ts';
import {
  boundedList,
  boundedText,
  expectVersion,
  LABEL_LENGTH_MAX,
  oneOf,
  type Patch,
  patched,
  required,
  updateEvents,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';
import { type JsonObject, sameJson } from '../common/json.ts';
import { badInput, conflict, inUse, within } from '../common/refusal.ts';
import type { Connection } from '../connection/connection.ts';
import { isPublished } from '../experience/experience.ts';
import { optionalTopicId } from '../topic/commands.ts';
import {
  type Export,
  type ExportEvent,
  type FieldMapping,
  hasChoiceOfChannel,
  PURPOSES,
} from './export.ts';

const MAPPINGS_MAX = 100;

export interface MappingInput {
  readonly field: string;
  readonly key?: string | null;
  readonly as?: string | null;
}

export type ExportPatch = Patch<
  NamingInput & { mapping: readonly MappingInput[]; optOutChannel: string; topic: string }
>;

export interface ExportInput extends ExportPatch {
  readonly audience: string;
  readonly connection: string;
  readonly purpose?: string | null;
  readonly settings?: unknown;
}

export function createExport(input: ExportInput): Command {
  return (context) => {
    const { catalog } = context;
    const audienceId = usableAudienceId(catalog, 'audience', input.audience);
    const connection = get(catalog, 'connections', input.connection, 'connection');
    const purpose = oneOf('purpose', input.purpose ?? 'TARGET', PURPOSES);
    const destination = destinationOf(context, connection, input.settings, 'settings');

    const twins = [...catalog.exports.values()].filter(
      (each) =>
        each.audienceId === audienceId && each.purpose === purpose && goesTo(each, destination),
    );
    const twin = twins.find(isLive);
    if (twin) throw conflict(`"${twin.name}" already exports this audience to the same list.`);

    const name = input.name ?? exportName(get(catalog, 'audiences', audienceId), connection);
    const data = {
      ...newNaming(catalog, 'exports', { name, slug: input.slug }),
      ...destination,
      audienceId,
      purpose,
      optOutChannel: validOptOutChannel({ ...destination, purpose }, input.optOutChannel),
      topicId: validTopicId(catalog, { purpose, experienceId: null }, input.topic),
      mapping: validMapping(context, connection, input.mapping),
      experienceId: null,
    };
    const earlier = twins.findLast(({ experienceId }) => experienceId === null);
    if (earlier) return takeUpAgain(earlier, data);
    return [{ type: 'ExportCreated', subject: context.newId(), data }];
  };
}

/** Only the deleted export knows who is on the list, and so who has to be taken off it. */
function takeUpAgain(
  earlier: Export,
  {
    name,
    slug,
    mapping,
    optOutChannel,
    topicId,
  }: Pick<Export, 'name' | 'slug' | 'mapping' | 'optOutChannel' | 'topicId'>,
): ExportEvent[] {
  const subject = earlier.id;
  return [
    { type: 'ExportRestored', subject, data: { slug } },
    ...updateEvents('ExportUpdated', earlier, { name, mapping, optOutChannel, topicId }),
    ...(earlier.isPaused ? [{ type: 'ExportResumed', subject, data: {} } as const] : []),
    { type: 'ExportResyncRequested', subject, data: {} },
  ];
}

export type Destination = Pick<Export, 'connectionId' | 'channel' | 'settings'>;

export function destinationOf(
  { providerOf }: Context,
  { id, providerId }: Connection,
  settings: unknown,
  field: string,
): Destination {
  const provider = providerOf(providerId);
  const checked: JsonObject | undefined = provider?.checkExportSettings?.(settings ?? {}, field);
  if (provider && checked)
    return { connectionId: id, channel: provider.channel, settings: checked };
  throw badInput('connection', `An audience cannot be exported to ${providerId}.`);
}

export function goesTo(exported: Export, { connectionId, settings }: Destination): boolean {
  return exported.connectionId === connectionId && sameJson(exported.settings, settings);
}

export function exportName(source: NamingInput, connection: Connection): string {
  return `${source.name} to ${connection.name}`.slice(0, LABEL_LENGTH_MAX);
}

/** A new mapping reaches those who were already sent only through a resync. */
export function updateExport(
  id: string,
  input: ExportPatch,
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const { catalog } = context;
    const exported = get(catalog, 'exports', id);
    expectVersion(exported, expectedVersion);
    const connection = get(catalog, 'connections', exported.connectionId);

    return updateEvents('ExportUpdated', exported, {
      ...changedNaming(catalog, 'exports', exported, input),
      mapping: patched(exported.mapping, input.mapping, (mapping) =>
        validMapping(context, connection, mapping),
      ),
      optOutChannel: patched(exported.optOutChannel, input.optOutChannel, (chosen) =>
        validOptOutChannel(exported, chosen),
      ),
      topicId: patched(exported.topicId, input.topic, (topic) =>
        validTopicId(catalog, exported, topic),
      ),
    });
  };
}

export function setExportPaused(id: string, isPaused: boolean): Command {
  return ({ catalog }) => {
    const exported = get(catalog, 'exports', id);
    if (exported.isPaused === isPaused) return [];
    return [{ type: isPaused ? 'ExportPaused' : 'ExportResumed', subject: exported.id, data: {} }];
  };
}

export function resyncExport(id: string): Command {
  return ({ catalog }) => [
    { type: 'ExportResyncRequested', subject: get(catalog, 'exports', id).id, data: {} },
  ];
}

export function retryRefused(id: string, hasRefused: (exportId: string) => boolean): Command {
  return ({ catalog }) => {
    const subject = get(catalog, 'exports', id).id;
    return hasRefused(subject) ? [{ type: 'ExportRetryRequested', subject, data: {} }] : [];
  };
}

/** The remote list stays as it is. */
export function deleteExport(id: string): Command {
  return ({ catalog }) => {
    const exported = get(catalog, 'exports', id);
    const experience = catalog.experiences.get(exported.experienceId ?? '');
    if (experience && isPublished(experience)) {
      throw inUse(`"${exported.name}"`, [
        { kind: 'experience', id: experience.id, name: experience.name },
      ]);
    }
    return [{ type: 'ExportDeleted', subject: exported.id, data: {} }];
  };
}

export function validOptOutChannel(
  exported: Pick<Export, 'channel' | 'purpose'>,
  input?: string | null,
): Export['optOutChannel'] {
  if (hasChoiceOfChannel(exported)) {
    const chosen = oneOf('optOutChannel', input?.toLowerCase() ?? 'email', [
      // A STOP is the number's, and an export goes by the person alone.
      ...CONSENT_CHANNELS.filter((each) => each !== 'sms'),
      'none',
    ]);
    return chosen === 'none' ? null : chosen;
  }
  if (input == null) return null;
  throw badInput(
    'optOutChannel',
    'Only a TARGET export through a webhook has a choice of channel.',
  );
}

function validTopicId(
  catalog: Catalog,
  { purpose, experienceId }: Pick<Export, 'purpose' | 'experienceId'>,
  topic?: string | null,
): string | null {
  if (topic == null) return null;
  if (purpose !== 'TARGET') throw badInput('topic', 'Only a TARGET export has a topic.');
  if (experienceId !== null)
    throw badInput('topic', "It has its experience's topic. Change it there.");
  return optionalTopicId(catalog, topic);
}

function validMapping(
  { providerOf }: Context,
  { providerId }: Connection,
  input: readonly MappingInput[] | null | undefined,
): readonly FieldMapping[] {
  const choices = providerOf(providerId)?.mappedNames;
  const taken = new Set<string>();

  return boundedList('mapping', input, MAPPINGS_MAX).map((each, index) =>
    within(`mapping.${index}`, () => {
      const field = required('field', boundedText('field', each.field, LABEL_LENGTH_MAX));
      const key = boundedText('key', each.key, LABEL_LENGTH_MAX);
      const as = boundedText('as', each.as, LABEL_LENGTH_MAX) ?? key ?? field;

      if (taken.has(as)) throw badInput('as', `Two fields are mapped to "${as}".`);
      taken.add(as);
      return { field, key, as: choices ? oneOf('as', as, choices) : as };
    }),
  );
}
