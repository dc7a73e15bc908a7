import { type Command, inSequence } from '../../catalog/context.ts';
import type { NamingInput } from '../../catalog/entity.ts';
import { required } from '../../catalog/input.ts';
import { get } from '../../catalog/lookup.ts';
import type { JsonObject } from '../../common/json.ts';
import {
  createConnection,
  deleteConnection,
  setWarmUp,
  updateConnection,
} from '../../connection/commands.ts';
import {
  createExport,
  deleteExport,
  destinationOf,
  type ExportInput,
  goesTo,
  setExportPaused,
  updateExport,
} from '../../export/commands.ts';
import { type Export, hasChoiceOfChannel } from '../../export/export.ts';
import {
  createProductFeed,
  deleteProductFeed,
  type ProductFeedInput,
  updateProductFeed,
} from '../../product/feed/commands.ts';
import { cannotChange, manifestKind, named, pick } from '../manifest.ts';

/** By name. A value is `null` wherever it is withheld, or is to stay as it is. */
export type Secrets = Readonly<Record<string, string | null>>;

export interface ConnectionBody extends NamingInput {
  readonly provider: string;
  readonly settings?: JsonObject | null;
  readonly secrets?: Secrets | null;
  readonly warmUpFrom?: number | null;
}

export const CONNECTIONS = manifestKind<'connections', ConnectionBody>('connections', {
  describe: (connection) => ({
    ...pick(connection, 'name', 'settings', 'warmUpFrom'),
    provider: connection.providerId,
    secrets: Object.fromEntries(connection.secretNames.map((name) => [name, null])),
  }),
  fixed: ['provider'],
  create: (manifest) =>
    inSequence([
      createConnection(
        named(manifest),
        manifest.body.provider,
        required('settings', manifest.stored),
      ),
      setWarmUp(manifest.slug, manifest.body.warmUpFrom ?? null),
    ]),
  update: ({ id }, { name }, { body, stored }) =>
    inSequence([updateConnection(id, { name }, stored), setWarmUp(id, body.warmUpFrom ?? null)]),
  remove: deleteConnection,
});

export type FeedBody = Omit<ProductFeedInput, 'url'> & { readonly secrets?: Secrets | null };

export const PRODUCT_FEEDS = manifestKind<'productFeeds', FeedBody>('productFeeds', {
  describe: (feed) => ({ ...pick(feed, 'name', 'everyHours'), secrets: { url: null } }),
  create: (manifest) => {
    const { url, seal } = required('secrets.url', manifest.address);
    return createProductFeed({ ...named(manifest), url }, seal);
  },
  update: ({ id }, patch, { address }) =>
    updateProductFeed(id, { ...patch, url: address?.url }, address?.seal ?? String),
  remove: deleteProductFeed,
});

type ExportBody = ExportInput & { readonly paused: boolean };

/** An export that an experience's publish made follows that experience. */
export const EXPORTS = manifestKind<'exports', ExportBody>('exports', {
  holds: ({ experienceId }) => experienceId === null,
  describe: (exported) => ({
    ...pick(exported, 'name', 'purpose', 'settings', 'mapping'),
    audience: exported.audienceId,
    connection: exported.connectionId,
    topic: exported.topicId,
    optOutChannel: hasChoiceOfChannel(exported)
      ? (exported.optOutChannel?.toUpperCase() ?? 'NONE')
      : null,
    paused: exported.isPaused,
  }),
  fixed: ['audience', 'connection', 'purpose'],
  create: (manifest) =>
    inSequence([
      createExport(named(manifest)),
      setExportPaused(manifest.slug, manifest.body.paused),
    ]),
  update: (exported, patch, { body }) =>
    inSequence([
      keepingList(exported, body),
      updateExport(exported.id, { ...patch, name: patch.name ?? undefined }),
      setExportPaused(exported.id, body.paused),
    ]),
  remove: deleteExport,
});

/** Compared with the provider's defaults filled in, as they are stored. */
function keepingList(exported: Export, { settings }: ExportInput): Command {
  return (context) => {
    const connection = get(context.catalog, 'connections', exported.connectionId);
    if (goesTo(exported, destinationOf(context, connection, settings, 'settings'))) return [];
    throw cannotChange('settings');
  };
}
