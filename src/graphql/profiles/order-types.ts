import { Float } from 'type-graphql';
import type { OrderLine, OrderSummary } from '../../domain/profile/order-summary.ts';
import { field, objectType, optionalField } from '../common/decorators.ts';

@objectType('OrderLine', 'One product in an order.')
class OrderLineType implements OrderLine {
  @optionalField(() => String, 'Its SKU, or else its item id.')
  sku?: string;

  @optionalField(() => String, 'Its name.')
  name?: string;

  @field(() => Float, 'How many.')
  quantity!: number;

  @optionalField(() => Float, 'Of one unit.')
  price?: number;
}

@objectType('Order', 'An order as it stands, from all the events that told of it.')
export class OrderType implements OrderSummary {
  @optionalField(() => String, 'Its `transaction.orderId`.')
  id?: string;

  @optionalField(() => Float, 'Before refunds. Absent without an amount in one currency.')
  total?: number;

  @optionalField(() => String, "Absent if it named none, and so is in the account's.")
  currency?: string;

  @field(() => Boolean, 'Whether it was cancelled, and so counts nowhere.')
  cancelled!: boolean;

  @field(() => [OrderLineType], 'What was bought.')
  lines!: readonly OrderLine[];
}
