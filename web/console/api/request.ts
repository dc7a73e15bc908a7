import { type DocumentNode, print } from 'graphql';
import { signedInAgain } from '../session/session.ts';
import type { Operation } from './graphql.ts';
import { fetchJson } from './http.ts';
import { outcomeListener } from './outcome.ts';
import { Refusal, type RefusalFacts } from './refusal.ts';

interface Answer {
  readonly data?: unknown;
  readonly errors?: readonly { message: string; extensions: RefusalFacts }[];
  readonly extensions?: { readonly changed?: Readonly<Record<string, boolean>> };
}

const texts = new WeakMap<DocumentNode, string>();

export function textOf(operation: DocumentNode): string {
  const text = texts.get(operation) ?? print(operation);
  texts.set(operation, text);
  return text;
}

/** The whole answer. If the session has ended, it waits for a new one and asks again. */
export async function send(
  query: string,
  variables?: unknown,
  idempotencyKey?: string,
): Promise<Answer> {
  const headers = idempotencyKey ? { 'idempotency-key': idempotencyKey } : undefined;
  const answer = await fetchJson<Answer>('POST', '/graphql', { query, variables }, headers);
  if (answer.errors?.[0]?.extensions.code !== 'UNAUTHENTICATED') return answer;

  await signedInAgain();
  return send(query, variables, idempotencyKey);
}

/** The data, or a thrown `Refusal`. */
export async function request<Result, Variables>(
  operation: Operation<Result, Variables>,
  variables?: NoInfer<Variables>,
  idempotencyKey?: string,
): Promise<Result> {
  const hear = outcomeListener(operation);
  const answer = await send(textOf(operation), variables, idempotencyKey);
  const { data, errors: [error] = [], extensions } = answer;
  if (error) throw new Refusal(error.message, error.extensions);
  if (!data) throw new Refusal('', { code: 'UNREACHABLE' });
  hear(extensions?.changed);
  return data as Result;
}
