import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Entity } from '../../src/domain/catalog/entity.ts';
import { thoseThat, withEntity } from '../../src/domain/catalog/subsets.ts';

test('a subset follows every change, whenever it was last asked for', () => {
  const isEven = ({ version }: Entity) => version % 2 === 0;
  const even = thoseThat(isEven);
  const change = fc.record({
    id: fc.constantFrom(...'abcd'),
    version: fc.nat(5),
    asks: fc.boolean(),
  });

  const property = fc.property(fc.array(change), (changes) => {
    let collection: ReadonlyMap<string, Entity> = new Map();
    for (const each of changes) {
      collection = withEntity(collection, each as unknown as Entity);
      if (each.asks) expect(even(collection)).toEqual([...collection.values()].filter(isEven));
    }
  });
  fc.assert(property, { seed: 5 });
});
