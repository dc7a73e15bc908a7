import { type ArgumentNode, Kind, visit } from 'graphql';
import { formatNumber } from '../format/numbers.ts';
import { confirm } from '../ui/confirm.tsx';
import type { Operation } from './graphql.ts';
import { Refusal } from './refusal.ts';
import { request } from './request.ts';

const CONFIRMED: ArgumentNode = {
  kind: Kind.ARGUMENT,
  name: { kind: Kind.NAME, value: 'confirm' },
  value: { kind: Kind.BOOLEAN, value: true },
};

/** Many kinds of edit can set off sends, so the argument is added here and not in each. */
function confirmed<Mutation extends Operation<unknown, never>>(mutation: Mutation): Mutation {
  return visit(mutation, {
    OperationDefinition(operation) {
      const selections = operation.selectionSet.selections.map((field) =>
        field.kind === Kind.FIELD
          ? { ...field, arguments: [...(field.arguments ?? []), CONFIRMED] }
          : field,
      );
      return { ...operation, selectionSet: { ...operation.selectionSet, selections } };
    },
  });
}

/** The server refuses a change that would set off many sends, until the user has said yes. */
export async function requestConfirmingSends<Result, Variables>(
  mutation: Operation<Result, Variables>,
  variables: Variables,
  idempotencyKey: string,
): Promise<Result> {
  try {
    return await request(mutation, variables, idempotencyKey);
  } catch (error) {
    if (!(error instanceof Refusal) || error.facts.limit !== 'unconfirmedSends') throw error;

    const count = formatNumber(error.facts.count ?? 0);
    const isSure = await confirm({
      title: `Send up to ${count} messages?`,
      message: 'This change sets them off. A message that has left cannot be called back.',
      action: 'Send them',
    });
    if (!isSure)
      throw new Refusal('Nothing was changed, and nothing was sent.', { code: 'DECLINED' });
    return request(confirmed(mutation), variables, idempotencyKey);
  }
}
