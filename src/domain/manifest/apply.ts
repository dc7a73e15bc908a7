import { createAudience } from '../audience/commands.ts';
import { EVERYONE_ID } from '../audience/managed.ts';
import { type Command, type Context, inSequence } from '../catalog/context.ts';
import { find, get } from '../catalog/lookup.ts';
import { type JsonObject, sameJson } from '../common/json.ts';
import { conflict } from '../common/refusal.ts';
import { isPublished } from '../experience/experience.ts';
import { publishExperience } from '../experience/lifecycle.ts';
import { createJourney } from '../journey/commands.ts';
import { computationsIn } from '../profile/computed/computation.ts';
import { reconcileSegments } from '../segments/policy.ts';
import { FOLDERS, type Folder } from './folders.ts';
import type { ExperienceBody } from './kinds/campaigns.ts';
import {
  cannotChange,
  type Manifest,
  type ManifestKind,
  pathOf,
  SETTINGS_PATH,
} from './manifest.ts';
import { type Rank, ranking } from './ranks.ts';
import { declaredPageTexts, declaredSettings, describeSettings } from './settings.ts';
import { withSlugs } from './slugs.ts';
import { inAnyOrder, type Step } from './worklist.ts';

export interface Declaration {
  readonly manifests: readonly Manifest[];
  /** Whether an object with no manifest is deleted. */
  readonly deletes: boolean;
  /** A body as its file has it, with no defaults, so that two bodies can be compared. */
  write(folder: string, body: object): JsonObject;
}

/** Makes the catalog what the manifests declare. It finds nothing to do the second time. */
export function applyManifests(declaration: Declaration): Command {
  const { manifests } = declaration;
  const writes = writeSteps(declaration);

  return (context) => {
    const removals = declaration.deletes ? removalSteps(context, manifests) : [];
    const goingLive = inSequence([
      (current) => ranking(ranksOf(current, manifests))(current),
      inAnyOrder(publishSteps(manifests)),
    ]);
    // An audience may include a segment, which only a publish brings about.
    const remedies = [
      standIns(manifests, 'audiences'),
      standIns(manifests, 'journeys'),
      goingLive,
      generateSegments,
    ];

    return inSequence([
      inAnyOrder([...writes, ...removals], remedies),
      // A manifest may name what was just deleted, and has to be refused for that.
      inAnyOrder(removals.length > 0 ? writes : []),
      goingLive,
    ])(context);
  };
}

function inFolder<Body>(manifests: readonly Manifest[], folder: string) {
  return manifests.filter((each) => each.folder === folder) as Manifest<Body>[];
}

function writeSteps(declaration: Declaration): Step[] {
  const settings = inFolder<object>(declaration.manifests, SETTINGS_PATH);
  const step = (manifest: Manifest, command: Command) => ({ path: pathOf(manifest), command });

  return [
    ...settings.map((manifest) =>
      step(manifest, (context) => {
        const patch = patchOf(declaration, manifest, describeSettings(context.catalog));
        return declaredSettings(patch, manifest.body)(context);
      }),
    ),
    ...Object.entries(FOLDERS).flatMap(([folder, kind]) =>
      inFolder<object>(declaration.manifests, folder).map((manifest) =>
        step(manifest, writing(declaration, kind, manifest)),
      ),
    ),
    ...settings.map((manifest) => step(manifest, declaredPageTexts(manifest.body))),
  ];
}

function writing(declaration: Declaration, kind: ManifestKind, manifest: Manifest): Command {
  return (given) => {
    const context = knowingComputedFields(given);
    const { catalog } = context;
    const object = find(catalog, kind.kind, manifest.slug);
    if (!object) return kind.create(manifest)(context);
    if (!kind.holds(object)) throw conflict(`Its slug is taken by "${object.name}".`);

    const described = withSlugs(catalog, kind.describe(object, catalog));
    const patch = patchOf(declaration, manifest, described);
    const fixed = kind.fixed?.find((field) => field in patch);
    if (fixed) throw cannotChange(fixed);
    return kind.update(object, patch, manifest)(context);
  };
}

/** Profiles learn of a computed field only once it is logged, and rules on it need its type before. */
function knowingComputedFields(context: Context): Context {
  const computations = computationsIn(context.catalog);
  return { ...context, fieldOf: (name) => computations.get(name)?.field ?? context.fieldOf(name) };
}

function patchOf({ write }: Declaration, { folder, body }: Manifest, current: object): object {
  const [was, is] = [write(folder, current), write(folder, body)];
  const values = new Map(Object.entries(body));
  const changed = Object.keys({ ...was, ...is }).filter(
    (field) => !sameJson(was[field] ?? null, is[field] ?? null),
  );
  return Object.fromEntries(changed.map((field) => [field, values.get(field) ?? null]));
}

function removalSteps({ catalog }: Context, manifests: readonly Manifest[]): Step[] {
  const declared = new Set(manifests.map(pathOf));

  return Object.entries(FOLDERS).flatMap(([folder, kind]) =>
    kind
      .objectsIn(catalog)
      .map(({ id, slug }) => ({
        path: pathOf({ folder, slug }),
        // A stage may have gone with its campaign.
        command: (context: Context) =>
          find(context.catalog, kind.kind, id) ? kind.remove(id)(context) : [],
      }))
      .filter(({ path }) => !declared.has(path)),
  );
}

const generateSegments: Command = (context) => reconcileSegments(context, []);

const STAND_INS = {
  audiences: (slug: string) =>
    createAudience({ name: slug, slug, rules: { filter: 'FILTER false' } }),
  journeys: (slug: string) =>
    createJourney({ name: slug, slug, trigger: { audience: EVERYONE_ID }, steps: [] }),
};

/**
 * An audience may ask about the journey that it narrows, and a journey about itself. They start
 * out empty, and get what they declare once they can be named.
 */
function standIns(manifests: readonly Manifest[], folder: keyof typeof STAND_INS): Command {
  return (context) =>
    inSequence(
      inFolder(manifests, folder)
        .filter(({ slug }) => !find(context.catalog, folder, slug))
        .map(({ slug }) => STAND_INS[folder](slug)),
    )(context);
}

function ranksOf({ catalog }: Context, manifests: readonly Manifest[]): Map<string, Rank> {
  const folders: Folder[] = ['campaigns', 'journeys', 'stages', 'experiences'];
  return new Map(
    folders.flatMap((folder) =>
      inFolder<Rank>(manifests, folder).map(
        ({ slug, body }) => [get(catalog, FOLDERS[folder].kind, slug).id, body] as const,
      ),
    ),
  );
}

function publishSteps(manifests: readonly Manifest[]): Step[] {
  return (
    inFolder<ExperienceBody>(manifests, 'experiences')
      .filter(({ body }) => body.published)
      // One with no set of its own joins its stage's newest, which must not be one of this apply.
      .sort((a, b) => Number(Boolean(a.body.variantSet)) - Number(Boolean(b.body.variantSet)))
      .map((manifest) => {
        const { recipients, variant, variantSet } = manifest.body;
        const command: Command = (context) => {
          const isNew = !isPublished(get(context.catalog, 'experiences', manifest.slug));
          const input = { recipients, variantSet, variant: isNew ? variant : null };
          return publishExperience(manifest.slug, input)(context);
        };
        return { path: pathOf(manifest), command };
      })
  );
}
