import { isActive, isGenerated } from '../../domain/audience/audience.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { runCommand } from '../../domain/catalog/command.ts';
import { after } from '../../domain/catalog/context.ts';
import { allLive, find } from '../../domain/catalog/lookup.ts';
import { sameJson } from '../../domain/common/json.ts';
import { conflict } from '../../domain/common/refusal.ts';
import { pictureIdIn, picturePathsIn } from '../../domain/mail/picture-path.ts';
import { hasDraftAhead } from '../../domain/manifest/kinds/journeys.ts';
import { SETTINGS_PATH } from '../../domain/manifest/manifest.ts';
import { countRows } from '../../domain/rules/columns/bitset.ts';
import {
  audienceDefinition,
  audienceRule,
  hasKnownValues,
  isSameDefinition,
} from '../../domain/trigger/target.ts';
import type { Caller } from '../access/permissions.ts';
import { type GuardDeps, reviewSends, type SendReview } from '../messages/guard.ts';
import type { Reads, Uses } from '../services.ts';
import type { FileFormat } from './format.ts';
import { filesOf } from './pull.ts';
import { type ConfigurationRequest, commandFor, planIdOf, type RequestDeps } from './request.ts';

type Deps = RequestDeps & GuardDeps & Reads<'pictures'>;

export interface FileChange {
  readonly path: string;
  readonly before: unknown;
  readonly after: unknown;
  /** What the two contents do not show. */
  readonly note: string | null;
}

export interface SizeChange {
  readonly slug: string;
  readonly before: number | null;
  readonly after: number | null;
}

export interface ConfigurationPlan extends SendReview {
  readonly id: string;
  readonly changes: readonly FileChange[];
  readonly unlisted: readonly string[];
  readonly audiences: readonly SizeChange[];
  readonly missingPictures: readonly string[];
  readonly needsConfirmation: boolean;
}

export async function planConfiguration(
  app: Deps,
  caller: Caller,
  request: ConfigurationRequest,
  format: FileFormat,
): Promise<ConfigurationPlan> {
  app.authorize(caller, 'read');
  await app.models.runner.caughtUp();
  const id = planIdOf(app, request);
  const command = await commandFor(app, caller, request, format);

  const context = app.contextFor(caller);
  const { catalog: next } = after(context, runCommand(command, context));
  const { changes, paths } = compare(context.catalog, next, format);
  const declared = new Set([SETTINGS_PATH, ...request.files.map(({ path }) => path)]);
  const review = await reviewSends(app, next, context.now, 0);

  return {
    id,
    changes,
    unlisted: paths.filter((path) => !declared.has(path)),
    audiences: await sizeChanges(app, context.catalog, next),
    missingPictures: missingPictures(app, changes),
    ...review,
    needsConfirmation: review.sends > app.limits.unconfirmedSends || review.mailErrors.length > 0,
  };
}

/** All of it is logged as one change, or none is. */
export async function applyConfiguration(
  app: Deps & Uses<'change'>,
  caller: Caller,
  request: ConfigurationRequest & { readonly plan: string },
  format: FileFormat,
): Promise<readonly FileChange[]> {
  app.authorize(caller, 'draft');
  await app.models.runner.caughtUp();
  const command = await commandFor(app, caller, request, format);
  let changes: FileChange[] = [];

  await app.change(caller, (context) => {
    const events = command(context);
    changes = compare(context.catalog, after(context, events).catalog, format).changes;
    // So that a retry, whose first try got through, is no failure.
    if (events.length === 0) return [];

    if (planIdOf(app, request) !== request.plan) {
      throw conflict('The files or the server have changed since that plan. Plan again.', 'plan');
    }
    const [missing] = missingPictures(app, changes);
    if (missing) throw conflict(`This server does not have the picture ${missing}.`, 'files');
    return events;
  });
  return changes;
}

/** What changes, and the paths of all the files that there are afterwards. */
function compare(current: Catalog, next: Catalog, format: FileFormat) {
  const contentsOf = (catalog: Catalog) =>
    new Map(filesOf(catalog, format).map(({ path, content }) => [path, content]));
  const [was, is] = [contentsOf(current), contentsOf(next)];

  const paths = [...is.keys()];
  const changes: FileChange[] = [...new Set([...paths, ...was.keys()])]
    .map((path) => ({
      path,
      before: was.get(path) ?? null,
      after: is.get(path) ?? null,
      note: noteOn(path, current, next),
    }))
    .filter((change) => change.note !== null || !sameJson(change.before, change.after));
  return { changes, paths };
}

function noteOn(path: string, current: Catalog, next: Catalog): string | null {
  const [folder, slug = ''] = path.split('/');
  if (folder === 'journeys') {
    const [was, is] = [current, next].map((each) => find(each, 'journeys', slug));
    const isOverwritten = was && is && hasDraftAhead(was) && is.published !== was.published;
    return isOverwritten ? 'Its unpublished draft is replaced. History keeps it.' : null;
  }

  const isSealed = folder === 'connections' || folder === 'sources';
  const kind = isSealed ? folder : folder === 'product-feeds' && 'productFeeds';
  const [was, is] = kind ? [current, next].map((each) => find(each, kind, slug)) : [];
  return was && is && was.credentials !== is.credentials ? 'A secret changes.' : null;
}

/** Of the audiences whose members may change, through their own rules or those that they rest on. */
async function sizeChanges(app: Deps, current: Catalog, next: Catalog): Promise<SizeChange[]> {
  const sizes: SizeChange[] = [];

  for (const { id, slug } of allLive(next, 'audiences').filter((each) => !isGenerated(each))) {
    const definition = audienceDefinition(next, id);
    if (isSameDefinition(audienceDefinition(current, id), definition)) continue;

    const awaitsModel = [...definition.rules.keys()].some(
      (each) => next.audiences.get(each)?.lookalike?.status === 'TRAINING',
    );
    const isKnown = !awaitsModel && hasKnownValues(definition, current);
    const rule = audienceRule(next, current, id);
    const existed = isActive(current.audiences.get(id));
    sizes.push({
      slug,
      before: existed ? (await app.models.membership.members(id)).size : null,
      after: isKnown ? countRows(await app.models.selection.rowsMatching(rule)) : null,
    });
  }
  return sizes;
}

function missingPictures(app: Deps, changes: readonly FileChange[]): string[] {
  const paths = picturePathsIn(JSON.stringify(changes.map((change) => change.after)));
  return paths.filter((path) => !app.models.pictures.get(pictureIdIn(path)));
}
