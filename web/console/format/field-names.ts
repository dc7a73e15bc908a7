import { humanize } from './words.ts';

interface ComputedField {
  readonly slug: string;
  readonly label: string;
  readonly formula: { readonly value: string | null; readonly key: string | null };
}

const SKU_PATHS = ['item.sku', 'item.itemId'];
const SKU_FIELDS = ['purchasedSkus', 'cartItems', ...SKU_PATHS];

let computed: ReadonlyMap<string, ComputedField> = new Map();

export function setComputedFields(fields: readonly ComputedField[]): void {
  computed = new Map(fields.map((field) => [field.slug, field]));
}

/** Whether a field's values are SKUs, or for a map its keys. */
export function holdsSkus(name: string | null): boolean {
  const { key, value } = computed.get(name ?? '')?.formula ?? {};
  return SKU_FIELDS.includes(name ?? '') || SKU_PATHS.includes(key ?? value ?? '');
}

/** A profile field as people know it. A computed one goes by its name, whatever its slug. */
export const fieldLabel = (name: string) => computed.get(name)?.label ?? humanize(name);
