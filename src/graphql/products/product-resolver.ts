import {
  Args,
  Ctx,
  FieldResolver,
  Float,
  Int,
  Mutation,
  Query,
  Resolver,
  Root,
} from 'type-graphql';
import {
  deleteProducts,
  findProduct,
  findProducts,
  listProducts,
  upsertProducts,
} from '../../app/products/products.ts';
import { ownKeysOf, type Product } from '../../domain/product/product.ts';
import { TrackResultType } from '../collection/track-resolver.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, objectType, optionalArg, optionalField } from '../common/decorators.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { JsonScalar } from '../common/scalars.ts';

@objectType('Product', 'A product, as a trusted source describes it.')
class ProductType {
  @field(() => String, "What events name it by, as an item's `sku` or else its `itemId`.")
  sku!: string;

  @optionalField(() => String, 'Its name.')
  name?: string;

  @optionalField(() => String, 'Its page.')
  url?: string;

  @optionalField(() => String, 'The link to its picture.')
  image?: string;

  @optionalField(() => Float, "The price of one, in the account's currency.")
  price?: number;

  @optionalField(() => String, 'Such as `Shoes > Running`.')
  category?: string;

  @optionalField(() => Boolean, 'Whether it is in stock.')
  inStock?: boolean;
}

const ProductPage = pageType('Product', ProductType);

@Resolver(() => ProductType)
export class ProductResolver {
  @FieldResolver(() => JsonScalar, { description: 'Its other keys.' })
  attributes(@Root() product: Product) {
    return ownKeysOf(product);
  }

  @Query(() => ProductPage, { description: 'The catalogue, in the order of its SKUs.' })
  products(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
    @optionalArg('search', () => String, 'Part of a SKU, a name or a category.') search?:
      | string
      | null,
  ) {
    return listProducts(app, caller, { ...page, search });
  }

  @Query(() => ProductType, { description: 'One product of the catalogue.', nullable: true })
  product(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('sku', () => String, 'Its SKU.') sku: string,
  ) {
    return findProduct(app, caller, sku);
  }

  @Query(() => [ProductType], { description: 'Those of these products that the catalogue has.' })
  productsBySku(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('skus', () => [String], 'Their SKUs, at most as many as a page holds.') skus: string[],
  ) {
    return findProducts(app, caller, skus);
  }

  @Mutation(() => TrackResultType, {
    description:
      'Merges the good products into the catalogue. An unchanged one counts as a duplicate.',
  })
  upsertProducts(
    @Ctx() { app, caller }: GraphqlContext,
    @arg(
      'products',
      () => [JsonScalar],
      'Each has a `sku`, and may have `name`, `url`, `image`, `price`, `category`, `inStock` and other keys. `null` clears a key.',
    )
    products: unknown[],
  ) {
    return upsertProducts(app, caller, products);
  }

  @Mutation(() => Int, {
    description: 'Takes products out of the catalogue, and counts those that it had.',
  })
  deleteProducts(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('skus', () => [String], 'Their SKUs.') skus: string[],
  ) {
    return deleteProducts(app, caller, skus);
  }
}
