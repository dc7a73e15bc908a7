import { initGraphQLTada } from 'gql.tada';
import type { introspection } from '../../../.generated/schema.d.ts';

/** Parses an operation, and gives it the types of its variables and result. */
export const graphql = initGraphQLTada<{
  introspection: introspection;
  disableMasking: true;
  scalars: { ID: string; DateTime: string; JSON: unknown };
}>();

/** An enum or input type of the schema, by name. */
export type Schema<Name extends Parameters<typeof graphql.scalar>[0]> = ReturnType<
  typeof graphql.scalar<Name>
>;

export type { ResultOf, TadaDocumentNode as Operation, VariablesOf } from 'gql.tada';
