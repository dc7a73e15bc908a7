import { signedInAgain } from '../session/session.ts';
import { Refusal, type RefusalFacts } from './refusal.ts';

export interface Failure {
  readonly error: RefusalFacts & { readonly message: string };
}

/** The server's advice names the command line's flags, and here there are controls instead. */
export function withoutFlags(message: string): string {
  const sentences = message.split(/(?<=\.) (?=[A-Z-])/);
  return sentences.filter((sentence) => !/(^|\s)--[a-z]/.test(sentence)).join(' ') || message;
}

export const refusalOf = ({ error }: Failure) => new Refusal(withoutFlags(error.message), error);
export const unreachable = () => new Refusal('', { code: 'UNREACHABLE' });

export async function postFile(url: string, body: Blob, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(url, { method: 'POST', body, signal }).catch(() => undefined);
  if (response?.ok) return response;

  const failure: Failure | undefined = await response?.json().catch(() => undefined);
  if (!failure) throw unreachable();
  if (failure.error.code !== 'UNAUTHENTICATED') throw refusalOf(failure);
  await signedInAgain();
  return postFile(url, body, signal);
}
