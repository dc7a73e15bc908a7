import { Int } from 'type-graphql';
import type { Instant } from '../../domain/common/time.ts';
import { field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { EntityType } from '../common/entity.ts';
import { DateTime } from '../common/scalars.ts';

const NAME = 'The name that people see.';
const SLUG = 'Made from the name if there is none.';
const URL = 'Where the file is. It may hold a password or a token, and is never shown again.';
const HOURS = 'The hours between two readings, from 1 to 168.';

@objectType('RefusedProduct', 'A product of a file that was not taken.')
class RefusedProductType {
  @field(() => Int, 'Its line or row.')
  line!: number;

  @optionalField(() => String, 'Its SKU, if it has one.')
  sku?: string;

  @field(() => String, 'Why.')
  reason!: string;
}

@objectType('FeedReading', 'What came of reading a product feed.')
export class FeedReadingType {
  @field(() => DateTime, 'When it ended.')
  at!: Instant;

  @field(() => Int, 'How many products it added or changed.')
  changed!: number;

  @field(() => Int, 'How many were in the catalogue just so.')
  unchanged!: number;

  @field(() => Int, 'How many it refused.')
  refusedCount!: number;

  @field(() => [RefusedProductType], 'The first 50 of those.')
  refused!: RefusedProductType[];

  @field(() => Int, 'How many it marked out of stock, since they have left the feed.')
  markedOutOfStock!: number;

  @field(() => [String], 'How the file was read, such as the columns that were not.')
  notes!: string[];
}

@objectType('MissingProducts', 'The products that a feed had, and its last reading lacked.')
export class MissingProductsType {
  @field(() => Int, 'How many, apart from those that are marked out of stock for it.')
  count!: number;

  @field(
    () => Boolean,
    'They are over a fifth of the feed, so only `markMissingOutOfStock` marks them.',
  )
  needsConfirming!: boolean;
}

@objectType('ProductFeed', 'A file of products that is fetched on a schedule.')
export class ProductFeedType extends EntityType {
  @field(() => String, 'The scheme and host of its URL. The rest is kept secret.')
  site!: string;

  @field(() => Int, HOURS)
  everyHours!: number;
}

@inputType('CreateProductFeedInput', 'A new product feed.')
export class CreateProductFeedInput {
  @field(() => String, NAME)
  name!: string;

  @optionalField(() => String, SLUG)
  slug?: string | null;

  @field(() => String, URL)
  url!: string;

  @field(() => Int, HOURS, 6)
  everyHours!: number;
}

@inputType('UpdateProductFeedInput', 'What changes. An omitted field stays as it is.')
export class UpdateProductFeedInput {
  @optionalField(() => String, NAME)
  name?: string | null;

  @optionalField(() => String, URL)
  url?: string | null;

  @optionalField(() => Int, HOURS)
  everyHours?: number | null;
}
