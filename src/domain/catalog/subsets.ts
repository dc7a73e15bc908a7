// Every change asks for the few audiences of some sort, among what may be thousands.
import type { Entity } from './entity.ts';

type Collection<T> = ReadonlyMap<string, T>;
type Test = (entity: never) => boolean;

const known = new WeakMap<Collection<Entity>, Map<Test, readonly Entity[]>>();

/** Finds those that pass, oldest first. It looks again only after a change to one that does. */
export function thoseThat<T extends Entity>(test: (entity: T) => boolean) {
  return <Each extends T>(collection: Collection<Each>): readonly Each[] => {
    const subsets = known.get(collection) ?? new Map<Test, readonly Entity[]>();
    const subset = subsets.get(test) ?? [...collection.values()].filter(test);
    known.set(collection, subsets.set(test, subset));
    return subset as readonly Each[];
  };
}

/** A copy of a collection with one object added or replaced. */
export function withEntity<T extends Entity>(collection: Collection<T>, entity: T): Collection<T> {
  const next = new Map(collection).set(entity.id, entity);
  const versions = [collection.get(entity.id) ?? entity, entity] as never[];
  const untouched = [...(known.get(collection) ?? [])].filter(([test]) => !versions.some(test));
  if (untouched.length > 0) known.set(next, new Map(untouched));
  return next;
}
