import { type DocumentNode, print } from 'graphql';
import { signedInAgain } from '../session/session.ts';
import type { Operation } from './graphql.ts';
import { fetchJson } from './http.ts';
import { Refusal, type RefusalFacts } from './refusal.ts';

interface Answer {
  readonly data?: unknown;
  readonly errors?: readonly { message: string; extensions: RefusalFacts }[];
}

const texts = new WeakMap<DocumentNode, string>();

export function textOf(operation: DocumentNode): string {
  const text = texts.get(operation) ?? print(operation);
  texts.set(operation, text);
  return text;
}

/** The whole answer. If the session has ended, it waits for a new one and asks again. */
export async function send(query: string, variables?: unknown): Promise<Answer> {
  const answer = await fetchJson<Answer>('POST', '/graphql', { query, variables });
  if (answer.errors?.[0]?.extensions.code !== 'UNAUTHENTICATED') return answer;

  await signedInAgain();
  return send(query, variables);
}

/** The data, or a thrown `Refusal`. */
export async function request<Result, Variables>(
  operation: Operation<Result, Variables>,
  variables?: NoInfer<Variables>,
): Promise<Result> {
  const { data, errors: [error] = [] } = await send(textOf(operation), variables);
  if (error) throw new Refusal(error.message, error.extensions);
  if (!data) throw new Refusal('', { code: 'UNREACHABLE' });
  return data as Result;
}
