export type Scalar = string | number | boolean | Date;

export interface GeoPoint {
  readonly lat: number;
  readonly lon: number;
}

/** What a profile field holds. An absent field is `undefined`, and no set or map is empty. */
export type FieldValue = Scalar | ReadonlySet<string> | ReadonlyMap<string, Scalar> | GeoPoint;

export type ScalarType = 'text' | 'number' | 'boolean' | 'date';
export type FieldType = ScalarType | 'set' | 'map' | 'geo';

export interface FieldDefinition {
  readonly name: string;
  readonly type: FieldType;
  /** The type of a map's values, where it is fixed. */
  readonly valueType?: ScalarType;
  /** A counter or sum: absent, it compares as 0 but does not exist. */
  readonly zeroWhenAbsent?: boolean;
  /** Its value can change as time passes, with no event. */
  readonly changesWithTime?: boolean;
  /** The account's currency and rates can change it. */
  readonly isMoney?: boolean;
  readonly description?: string;
}

export function typeOfValue(value: FieldValue): FieldType {
  if (typeof value === 'string') return 'text';
  if (typeof value === 'number') return 'number';
  if (typeof value === 'boolean') return 'boolean';
  if (value instanceof Date) return 'date';
  if (value instanceof Set) return 'set';
  return value instanceof Map ? 'map' : 'geo';
}
