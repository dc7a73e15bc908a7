import type { ImportProgress, TablePreview } from '../../../../src/app/collection/file-reports.ts';
import { Refusal, type RefusalFacts } from '../../api/refusal.ts';
import { signedInAgain } from '../../session/session.ts';

export type {
  ImportProgress,
  ProblemGroup,
  Question,
  TablePreview,
} from '../../../../src/app/collection/file-reports.ts';

interface ValueList {
  readonly column: string;
  readonly values: readonly string[];
}

/** What the user has said about a file. */
export interface Choices {
  readonly event?: string;
  readonly dateOrder?: string;
  readonly decimal?: string;
  readonly encoding?: string;
  readonly sheet?: string;
  readonly optOut?: readonly ValueList[];
  readonly optOutFile?: boolean;
  readonly unpaid?: readonly ValueList[];
  readonly overlap?: string;
  readonly map?: readonly { readonly column: string; readonly path: string }[];
}

interface Failure {
  readonly error: RefusalFacts & { readonly message: string };
}

/** The server's advice names the command line's flags, and here there are controls instead. */
export function withoutFlags(message: string): string {
  const sentences = message.split(/(?<=\.) (?=[A-Z-])/);
  return sentences.filter((sentence) => !/(^|\s)--[a-z]/.test(sentence)).join(' ') || message;
}

const refusalOf = ({ error }: Failure) => new Refusal(withoutFlags(error.message), error);
const unreachable = () => new Refusal('', { code: 'UNREACHABLE' });

async function post(url: string, body: File, signal: AbortSignal): Promise<Response> {
  const response = await fetch(url, { method: 'POST', body, signal }).catch(() => undefined);
  if (response?.ok) return response;

  const failure: Failure | undefined = await response?.json().catch(() => undefined);
  if (!failure) throw unreachable();
  if (failure.error.code !== 'UNAUTHENTICATED') throw refusalOf(failure);
  await signedInAgain();
  return post(url, body, signal);
}

function queryOf({ name }: File, choices: Choices) {
  return new URLSearchParams({ name, options: JSON.stringify(choices) });
}

export async function previewFile(file: File, choices: Choices, signal: AbortSignal) {
  const response = await post(`/imports/preview?${queryOf(file, choices)}`, file, signal);
  return ((await response.json()) as { tables: TablePreview[] }).tables;
}

export async function* importFile(
  file: File,
  choices: Choices,
  trigger: boolean,
  signal: AbortSignal,
): AsyncGenerator<ImportProgress> {
  const response = await post(
    `/imports?${queryOf(file, choices)}&trigger=${trigger}`,
    file,
    signal,
  );

  for await (const line of linesOf(response)) {
    const report: ImportProgress | Failure = JSON.parse(line);
    if ('error' in report) throw refusalOf(report);
    yield report;
    if (report.finished) return;
  }
  throw unreachable();
}

async function* linesOf({ body }: Response): AsyncGenerator<string> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';

  for (;;) {
    const chunk = await reader?.read().catch(() => undefined);
    if (!chunk || chunk.done) return;
    const lines = (unfinished + chunk.value).split('\n');
    unfinished = lines.pop() ?? '';
    yield* lines;
  }
}
