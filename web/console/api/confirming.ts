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

/** How a refusal ends that the user may overrule. */
const HINT = / To go ahead all the same, repeat it with "confirm: true"\.$/;

export interface ConfirmingOptions {
  /** A refusal names one mail, and a yes holds for all. So it is not asked for unless they are in view. */
  readonly hidesOtherMails?: boolean;
}

function questionAbout({ message, facts }: Refusal) {
  if (facts.limit === 'unconfirmedSends') {
    return {
      title: `Send up to ${formatNumber(facts.count ?? 0)} messages?`,
      message: 'This change sets them off. A message that has left cannot be called back.',
      action: 'Send them',
    };
  }
  if (!HINT.test(message)) return undefined;
  return {
    title: 'Go ahead with errors in the mail?',
    message: `${message.replace(HINT, '')} If you go ahead, people get it as it is, however many they are.`,
    action: 'Go ahead',
    cancel: 'Go back',
  };
}

/** The server refuses a change that sets off many sends, or a faulty mail, until the user has said yes. */
export async function requestConfirming<Result, Variables>(
  mutation: Operation<Result, Variables>,
  variables: Variables,
  idempotencyKey: string,
  { hidesOtherMails }: ConfirmingOptions = {},
): Promise<Result> {
  try {
    return await request(mutation, variables, idempotencyKey);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (hidesOtherMails && HINT.test(error.message))
      throw new Refusal(error.message.replace(HINT, ''), error.facts);

    const question = questionAbout(error);
    if (!question) throw error;
    if (!(await confirm(question)))
      throw new Refusal('Nothing was changed, and nothing was sent.', { code: 'DECLINED' });
    return request(confirmed(mutation), variables, idempotencyKey);
  }
}
