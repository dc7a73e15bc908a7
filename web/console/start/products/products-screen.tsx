import { Badge, Button, Card, Stack } from '@mantine/core';
import { FileUp, Package, Plus, Rss, Search } from 'lucide-react';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatAmount } from '../../format/money.ts';
import { countOf } from '../../format/numbers.ts';
import { Can } from '../../session/roles.tsx';
import { ActionsMenu, DeleteItem, EditItem } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { type Column, DataTable, NameCell } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Page } from '../../ui/page.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { useSearchBox } from '../../ui/search-box.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { FeedDialog } from './feed-dialog.tsx';
import { FeedsSection } from './feeds.tsx';
import { ImportDialog } from './import-dialog.tsx';
import { type Product, Products } from './product.ts';
import { ProductDialog } from './product-dialog.tsx';

const DeleteProducts = graphql(`
  mutation DeleteProducts($skus: [String!]!) { deleteProducts(skus: $skus) }
`);

const COLUMNS: Column<Product>[] = [
  {
    title: 'Product',
    cell: ({ sku, name }) => <NameCell name={name ?? sku} detail={name && sku} />,
  },
  { title: 'Category', cell: ({ category }) => category },
  {
    title: 'Stock',
    cell: ({ inStock }) =>
      inStock !== null && (
        <Badge color={inStock ? 'green' : 'gray'}>{inStock ? 'In stock' : 'Out of stock'}</Badge>
      ),
  },
  { title: 'Price', kind: 'number', cell: ({ price }) => price !== null && formatAmount(price) },
  { title: 'Actions', kind: 'actions', cell: (product) => <ProductMenu product={product} /> },
];

export default function ProductsScreen() {
  const { search, searchBox } = useSearchBox('Search products', 'Name, SKU or category');
  const openDialog = useDialog();

  return (
    <Page
      title="Products"
      crumbs={[{ label: 'Data', to: '/start' }]}
      description="The names, links, pictures, prices and stock that messages use for carts, orders and recommendations."
      actions={
        <Can>
          <Button
            variant="default"
            leftSection={<FileUp size={16} />}
            onClick={() => openDialog((close) => <ImportDialog onClose={close} />)}
          >
            Import a file
          </Button>
          <Button
            variant="default"
            leftSection={<Rss size={16} />}
            onClick={() => openDialog((close) => <FeedDialog onClose={close} />)}
          >
            Add a feed
          </Button>
          <Button
            leftSection={<Plus size={16} />}
            onClick={() => openDialog((close) => <ProductDialog onClose={close} />)}
          >
            Add a product
          </Button>
        </Can>
      }
    >
      <FeedsSection />
      {searchBox}
      <Card padding={0}>
        <Found key={search} search={search} />
      </Card>
    </Page>
  );
}

function Found({ search }: { search: string }) {
  const { after, pager } = useCursor(`products: ${search}`);
  const query = useData(
    Products,
    { search: search || null, after },
    { keepPrevious: true, live: true },
  );
  const empty =
    search || after ? (
      <Empty icon={Search} title={after ? 'No more products' : 'No product matches'} />
    ) : (
      <Empty icon={Package} title="No products yet">
        Import a file, add your shop's feed, or send them from your server with upsertProducts.
      </Empty>
    );

  return (
    <Loaded query={query}>
      {({ products: { nodes, pageInfo, totalCount } }) => (
        <Stack>
          <DataTable
            label="Products"
            rows={nodes}
            rowKey={({ sku }) => sku}
            columns={COLUMNS}
            empty={empty}
          />
          {pager(pageInfo, countOf(totalCount, 'product'))}
        </Stack>
      )}
    </Loaded>
  );
}

function ProductMenu({ product }: { product: Product }) {
  const openDialog = useDialog();
  const name = product.name ?? product.sku;
  const edit = () => openDialog((close) => <ProductDialog product={product} onClose={close} />);
  const remove = () =>
    confirmThen(
      {
        title: `Delete “${name}”?`,
        message:
          'Messages then show it only as trusted events describe it. Orders and carts stay as they are.',
        action: 'Delete',
      },
      () => mutate(DeleteProducts, { skus: [product.sku] }),
      'Product deleted',
    );

  return (
    <Can>
      <ActionsMenu of={name}>
        <EditItem onClick={edit} />
        <DeleteItem onClick={remove} />
      </ActionsMenu>
    </Can>
  );
}
