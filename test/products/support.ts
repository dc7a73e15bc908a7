export async function upsert(baton, ...products: unknown[]) {
  const { upsertProducts } = await baton.graphql(
    `mutation ($products: [JSON!]!) {
      upsertProducts(products: $products) { accepted duplicates rejectedCount rejected { index reason } }
    }`,
    { products },
  );
  return upsertProducts;
}

export async function productOf(baton, sku: string) {
  const fields = 'sku name url image price category inStock attributes';
  return (await baton.graphql(`{ product(sku: "${sku}") { ${fields} } }`)).product;
}
