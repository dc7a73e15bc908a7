import { allLive, get } from '../../domain/catalog/lookup.ts';
import { SECOND_MS } from '../../domain/common/time.ts';
import * as commands from '../../domain/profile/computed/commands.ts';
import type { ComputedField } from '../../domain/profile/computed/computed-field.ts';
import { BUILT_IN_FIELDS } from '../../domain/profile/fields.ts';
import { nameKey } from '../../files/paths.ts';
import type { Caller } from '../access/permissions.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'change' | 'create'> & Reads<'catalog' | 'profiles'>;

/** Like any write, it is answered once this node shows it, which here takes the backfill. */
async function filled<Result>(app: Deps, change: Promise<Result>): Promise<Result> {
  const changed = await change;
  await app.models.profiles.backfill.catchUp();
  return changed;
}

export async function createComputedField(
  app: Deps,
  caller: Caller,
  input: commands.ComputedFieldInput,
): Promise<ComputedField> {
  const { catalog, id } = await filled(
    app,
    app.create(caller, commands.createComputedField(input)),
  );
  return get(catalog, 'computedFields', id);
}

export async function updateComputedField(
  app: Deps,
  caller: Caller,
  ...change: Parameters<typeof commands.updateComputedField>
): Promise<ComputedField> {
  const { catalog } = await filled(
    app,
    app.change(caller, commands.updateComputedField(...change)),
  );
  return get(catalog, 'computedFields', change[0]);
}

/** Its name, told apart from any other field that people would read the same. */
export function labelOf(app: Deps, caller: Caller, { id, name, slug }: ComputedField): string {
  const isSameName = (other: string) => nameKey(other) === nameKey(name);
  const computed = allLive(app.read(caller), 'computedFields');
  if (computed.some((other) => other.id !== id && isSameName(other.name))) {
    return `${name} (${slug})`;
  }

  const others = [...BUILT_IN_FIELDS.keys(), ...app.models.profiles.fields.seen.keys()];
  return others.some((other) => other !== slug && isSameName(other)) ? `${name} (computed)` : name;
}

export function backfillProgress(app: Deps, caller: Caller, { slug }: ComputedField): number {
  app.authorize(caller, 'read');
  return app.models.profiles.backfill.progressOf(slug);
}

/** For a field that another node defined, or a backfill that the store interrupted. */
export const BACKFILL: Reactor<Deps> = {
  name: 'backfill',
  needs: [],

  open({ models, clock, logger }, wake) {
    models.catalog.changes.add(() => wake());
    const onFailure = (err: unknown) => {
      logger.error({ err }, 'A backfill will be tried again.');
      wake(clock.now() + SECOND_MS);
    };

    // The round does not wait for the sweep, or a shutdown would.
    return async () => void models.profiles.backfill.catchUp().catch(onFailure);
  },
};
