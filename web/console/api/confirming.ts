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

function questionAbout({ facts: { limit, count = 0, mailErrors } }: Refusal) {
  const sends = limit === 'unconfirmedSends' && `up to ${formatNumber(count)} messages`;
  if (mailErrors) {
    const reach = sends ? ` This change sets off ${sends}.` : '';
    return {
      title: 'Go ahead with errors in the mail?',
      message: `${mailErrors.join(' ')} If you go ahead, people get it as it is.${reach}`,
      action: 'Go ahead',
      cancel: 'Go back',
    };
  }
  if (!sends) return undefined;
  return {
    title: `Send ${sends}?`,
    message: 'This change sets them off. A message that has left cannot be called back.',
    action: 'Send them',
  };
}

/** The server refuses a change that sets off many sends, or a faulty mail, until the user has said yes. */
export async function requestConfirming<Result, Variables>(
  mutation: Operation<Result, Variables>,
  variables: Variables,
  idempotencyKey: string,
): Promise<Result> {
  try {
    return await request(mutation, variables, idempotencyKey);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;

    const question = questionAbout(error);
    if (!question) throw error;
    if (!(await confirm(question)))
      throw new Refusal('Nothing was changed, and nothing was sent.', { code: 'DECLINED' });
    return request(confirmed(mutation), variables, idempotencyKey);
  }
}
