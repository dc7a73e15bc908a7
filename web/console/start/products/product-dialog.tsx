import { Select, SimpleGrid, TextInput } from '@mantine/core';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { badInput } from '../../api/refusal.ts';
import { request } from '../../api/request.ts';
import { optionsOf } from '../../format/words.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { needed, type Typed } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import type { Product } from './product.ts';

const KnownProduct = graphql(`
  query KnownProduct($sku: String!) { product(sku: $sku) { sku } }
`);

const UpsertProducts = graphql(`
  mutation UpsertProducts($products: [JSON!]!) { upsertProducts(products: $products) { rejected { reason } } }
`);

const STOCK = optionsOf({ true: 'In stock', false: 'Out of stock' });

/** A reason about one key starts with its name. */
function refusalOf(reason: string) {
  const [, key = ''] = /^(\w+) must /.exec(reason) ?? [];
  return badInput(key, key ? reason.replace(key, 'This') : reason);
}

export function ProductDialog({ product, onClose }: { product?: Product; onClose(): void }) {
  const stored = {
    sku: product?.sku ?? '',
    name: product?.name ?? '',
    url: product?.url ?? '',
    image: product?.image ?? '',
    price: (product?.price ?? '') as Typed,
    category: product?.category ?? '',
    inStock: product?.inStock?.toString() ?? null,
  };
  const editor = useEditor({
    values: stored,
    validate: {
      sku: needed('Give it the SKU that your events use.'),
    },
    async save(values) {
      const sku = product?.sku ?? values.sku.trim();
      if (!product && (await request(KnownProduct, { sku })).product) {
        throw badInput('sku', `There is already a product with the SKU “${sku}”.`);
      }
      // Only what was edited, since the shop's server may have changed the rest meanwhile.
      const edits = Object.entries(values)
        .filter(([key, value]) => value !== stored[key as keyof typeof stored])
        .map(([key, value]) => [key, typeof value === 'string' ? value.trim() : value]);
      const products = [{ ...Object.fromEntries(edits), sku }];
      const [refused] = (await mutate(UpsertProducts, { products })).upsertProducts.rejected;
      if (refused) throw refusalOf(refused.reason);
    },
    onSaved: onClose,
    done: 'Product saved',
  });
  const { form } = editor;

  return (
    <EditorModal
      editor={editor}
      title={product ? 'Edit product' : 'Add a product'}
      onClose={onClose}
    >
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <TextInput label="Name" data-autofocus {...form.getInputProps('name')} />
        <TextInput label="SKU" disabled={product !== undefined} {...form.getInputProps('sku')} />
      </SimpleGrid>
      <TextInput label="Link" placeholder="https://" {...form.getInputProps('url')} />
      <TextInput label="Picture" placeholder="https://" {...form.getInputProps('image')} />
      <TextInput
        label="Category"
        placeholder="Shoes > Running"
        {...form.getInputProps('category')}
      />
      <SimpleGrid cols={2}>
        <NumberField label="Price" min={0} {...form.getInputProps('price')} />
        <Select
          label="Stock"
          placeholder="Not known"
          data={STOCK}
          {...form.getInputProps('inStock')}
        />
      </SimpleGrid>
    </EditorModal>
  );
}
