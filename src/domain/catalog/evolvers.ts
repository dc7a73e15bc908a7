import type { Catalog, Collections, Entities, Kind } from './catalog.ts';
import { type Fact, type Fields, firstStamps, type Recorded } from './entity.ts';
import { withEntity } from './subsets.ts';

export type Evolver<Data> = (
  catalog: Catalog,
  event: Fact<string, Data>,
  recorded: Recorded,
) => Catalog;

/** An aggregate's `evolve`, as one entry for each of its events. */
export type Evolvers<Event extends Fact<string, unknown>> = {
  readonly [E in Event as E['type']]: Evolver<E['data']>;
};

function put<K extends Kind>(catalog: Catalog, kind: K, entity: Entities[K]): Catalog {
  const collections: Collections = catalog;
  // V8 gives each `{ ...a, b }` a shape of its own, which slows every later read. Copies share one.
  const copy = Object.assign({}, entity);
  return { ...catalog, [kind]: withEntity(collections[kind], copy) };
}

export function creates<K extends Kind, Data>(
  kind: K,
  fieldsOf: (data: Data) => Fields<Entities[K]>,
): Evolver<Data> {
  return (catalog, { subject, data }, recorded) => {
    const entity = { ...firstStamps(subject, recorded), ...fieldsOf(data) };
    return put(catalog, kind, entity as Entities[K]);
  };
}

export function changes<K extends Kind, Data>(
  kind: K,
  changeOf: (data: Data, recorded: Recorded, entity: Entities[K]) => Partial<Entities[K]>,
): Evolver<Data> {
  return (catalog, { type, subject, data }, recorded) => {
    const collections: Collections = catalog;
    const entity = collections[kind].get(subject);
    if (!entity) throw new Error(`${type} is about ${subject}, which no earlier event created.`);

    return put(catalog, kind, {
      ...entity,
      ...changeOf(data, recorded, entity),
      version: entity.version + 1,
      updatedAt: recorded.at,
      updatedBy: recorded.actor,
    });
  };
}

/** For an event whose data is the fields that changed. */
export function updates<K extends Kind>(kind: K): Evolver<Partial<Entities[K]>> {
  return changes(kind, (data: Partial<Entities[K]>) => data);
}

export function deletes(kind: Kind): Evolver<unknown> {
  return changes(kind, (_data, { at }) => ({ deletedAt: at }));
}

/** For an event that is about an object's first version, or a later one. */
export function upserts<Data>(kind: Kind, create: Evolver<Data>, change: Evolver<Data>) {
  const evolver: Evolver<Data> = (catalog, event, recorded) =>
    (catalog[kind].has(event.subject) ? change : create)(catalog, event, recorded);
  return evolver;
}
