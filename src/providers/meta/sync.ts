import { z } from 'zod';
import type {
  Leaver,
  Member,
  ProviderContext,
  RemoteList,
  Syncer,
  SyncTarget,
} from '../provider.ts';
import { idField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';
import {
  accepted,
  defaultListName,
  findList,
  intended,
  listNameField,
  nameKey,
  refused,
  removed,
} from '../syncing.ts';
import { everyItem, metaApi } from './api.ts';
import { MATCH_KEYS, matchKeysOf } from './match-keys.ts';

const SOURCES = [
  'USER_PROVIDED_ONLY',
  'PARTNER_PROVIDED_ONLY',
  'BOTH_USER_AND_PARTNER_PROVIDED',
] as const;
const NOTHING_TO_MATCH = 'The person has no email address or phone number for Meta to match.';

const exportSettings = z.object({
  audienceId: idField('Custom audience ID', 'An existing custom audience to use.').optional(),
  audienceName: listNameField('Custom audience name'),
  source: z.enum(SOURCES).default('USER_PROVIDED_ONLY').meta({ title: 'Source of the data' }),
});

const remoteList = z.object({ audienceId: z.string() });
const matchKeys = z.record(z.string(), z.string());
const identified = z.object({ id: z.string() });
const namedAudience = identified.extend({ name: z.string() });
const upload = z.object({
  num_received: z.number(),
  invalid_entry_samples: z.unknown().optional(),
});

type MatchKeys = z.infer<typeof matchKeys>;

export const sync: Syncer = {
  settings: exportSettings,
  batchSize: 10_000,
  mappedNames: MATCH_KEYS,
  prepare,
  targetKey(target) {
    const { audienceId, audienceName } = readAs(exportSettings, target.settings, 'export');
    return audienceId ?? nameKey(target, audienceName);
  },
  listKey: ({ audienceId }) => `${audienceId}`,
  add,
  remove,
};

async function prepare(context: ProviderContext, target: SyncTarget): Promise<RemoteList> {
  const { api, accountPath } = metaApi(context);
  const settings = readAs(exportSettings, target.settings, 'export');
  if (settings.audienceId) return { audienceId: settings.audienceId };

  const name = settings.audienceName ?? defaultListName(target);
  const path = `${accountPath}/customaudiences`;
  const audiences = everyItem(api, namedAudience, { path, query: { fields: 'id,name' } });
  const form = { name, subtype: 'CUSTOM', customer_file_source: settings.source };

  const { id } =
    (await findList(audiences, name, target.known?.audienceId)) ??
    (await api.read(identified, { method: 'POST', path, form }));
  return { audienceId: id };
}

async function* add(context: ProviderContext, list: RemoteList, members: readonly Member[]) {
  const rows = members.map((member) => ({ member, keys: matchKeysOf(member) }));
  const canMatch = ({ keys }: { keys: MatchKeys }) => Boolean(keys.EMAIL ?? keys.PHONE);

  const unmatchable = rows.filter((row) => !canMatch(row));
  if (unmatchable.length > 0)
    yield unmatchable.map(({ member }) => refused(member, NOTHING_TO_MATCH));

  const sent = rows.filter(canMatch);
  if (sent.length > 0) yield sent.map(({ member, keys }) => intended(member, keys));
  const invalid = await changeUsers(
    context,
    list,
    'POST',
    sent.map(({ keys }) => keys),
  );
  yield sent.map(({ member, keys }) =>
    invalid.has(keys.EMAIL ?? keys.PHONE)
      ? refused(member, 'Meta found the entry invalid.')
      : accepted(member, keys),
  );
}

/** Members cannot be read back, so they are removed by the very hashes that were sent. */
async function* remove(context: ProviderContext, list: RemoteList, leavers: readonly Leaver[]) {
  const rows = leavers.map(({ receipt }) => readAs(matchKeys, receipt, 'receipt'));
  await changeUsers(context, list, 'DELETE', rows);
  yield leavers.map(removed);
}

/** Resolves to the hashes in Meta's samples of invalid rows. */
async function changeUsers(
  context: ProviderContext,
  list: RemoteList,
  method: 'POST' | 'DELETE',
  rows: readonly MatchKeys[],
): Promise<ReadonlySet<string | undefined>> {
  if (rows.length === 0) return new Set();

  const { audienceId } = readAs(remoteList, list, 'remote list');
  const schema = [...new Set(['EMAIL', 'PHONE', ...rows.flatMap(Object.keys)])];
  const data = rows.map((row) => schema.map((key) => row[key] ?? ''));

  const form = { payload: JSON.stringify({ schema, data }) };
  const reply = await metaApi(context).api.read(upload, {
    method,
    path: `/${audienceId}/users`,
    form,
  });
  return new Set(JSON.stringify(reply.invalid_entry_samples ?? '').match(/[0-9a-f]{64}/g));
}
