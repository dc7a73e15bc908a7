import { z } from 'zod';
import { EVENT_TYPES } from '../activity/schema.ts';
import { badInput } from '../common/refusal.ts';

export const COLUMN_TYPES = ['text', 'number', 'date', 'boolean', 'set'] as const;
export const OVERLAP_ANSWERS = ['keep', 'add'] as const;

const MAPPING_LENGTH_MAX = 100_000;
const Texts = z.array(z.string());
const ValueLists = z.array(
  z.object({ column: z.string(), values: Texts, others: Texts.optional() }),
);

/** What a user can say of a table, whether it comes from a file or from a query. */
export const MappingShape = z
  .strictObject({
    event: z.enum(EVENT_TYPES),
    map: z.array(z.object({ column: z.string(), path: z.string() })),
    set: z.array(z.object({ path: z.string(), value: z.string() })),
    types: z.array(z.object({ column: z.string(), type: z.enum(COLUMN_TYPES) })),
    optOut: ValueLists,
    optOutFile: z.boolean(),
    unpaid: ValueLists,
    overlap: z.enum(OVERLAP_ANSWERS),
    dateOrder: z.enum(['dmy', 'mdy']),
    decimal: z.enum(['point', 'comma']),
  })
  .partial();

export type Mapping = z.infer<typeof MappingShape>;

export function validMapping(input: unknown): Mapping {
  const { data, error } = MappingShape.safeParse(input ?? {});
  if (!data) {
    const field = ['mapping', ...(error.issues[0]?.path ?? [])].join('.');
    throw badInput(field, `"${field}": ${error.issues[0]?.message}.`);
  }
  if (JSON.stringify(data).length <= MAPPING_LENGTH_MAX) return data;
  throw badInput('mapping', `A mapping has at most ${MAPPING_LENGTH_MAX} characters.`);
}
