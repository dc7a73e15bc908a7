import { isGenerated } from '../../audience/audience.ts';
import { type Catalog, type Entities, type Kind, NOUNS } from '../../catalog/catalog.ts';
import { allLive } from '../../catalog/lookup.ts';
import type { Dependent } from '../../common/refusal.ts';
import { namesInLiquid } from '../../content/detail.ts';
import { fieldsUsedBy } from '../../journey/ownership.ts';
import { sourceDetail } from '../../mail/source.ts';
import { fieldsIn } from '../../rules/walk.ts';
import { operandsOf } from './calculation.ts';
import { isArithmetic } from './computed-field.ts';

function those<K extends Kind>(
  catalog: Catalog,
  kind: K,
  reads: (entity: Entities[K]) => boolean,
): Dependent[] {
  return allLive(catalog, kind)
    .filter(reads)
    .map(({ id, name }) => ({ kind: NOUNS[kind], id, name }));
}

export function arithmeticReading(catalog: Catalog, field: string): Dependent[] {
  return those(
    catalog,
    'computedFields',
    ({ formula }) => isArithmetic(formula) && operandsOf(formula).includes(field),
  );
}

/** The audiences, journeys and arithmetic that go by a field. */
export function rulesReading(catalog: Catalog, field: string): Dependent[] {
  return [
    ...those(
      catalog,
      'audiences',
      (audience) => !isGenerated(audience) && fieldsIn(audience.rule).includes(field),
    ),
    ...those(catalog, 'journeys', (journey) => fieldsUsedBy(journey).includes(field)),
    ...arithmeticReading(catalog, field),
  ];
}

/** Those, and what only shows or sends the field, and would do so empty without it. */
export function readersOf(catalog: Catalog, field: string): Dependent[] {
  return [
    ...rulesReading(catalog, field),
    ...those(catalog, 'experiences', ({ vehicle }) =>
      namesInLiquid(sourceDetail(catalog, vehicle), field),
    ),
    ...those(catalog, 'exports', ({ mapping }) => mapping.some((each) => each.field === field)),
  ];
}
