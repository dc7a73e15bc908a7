import { isIntrospectionType } from 'graphql';
import { expect, test } from 'vitest';
import { schema } from '../../src/graphql/schema.ts';

test('every type, field, argument and enum value has a description', () => {
  const types: any[] = Object.values(schema.getTypeMap()).filter((t) => !isIntrospectionType(t));

  const undescribed = types.flatMap((type) => {
    const members: any[] = type.getValues?.() ?? Object.values(type.getFields?.() ?? {});
    const parts = [type, ...members, ...members.flatMap(({ args = [] }) => args)];
    return parts.filter(({ description }) => !description).map(({ name }) => `${type}.${name}`);
  });
  expect(undescribed).toEqual([]);
});
