import type { ImportProgress, TablePreview } from '../../../../src/app/collection/file-reports.ts';
import { type Failure, postFile, refusalOf, unreachable } from '../../api/post-file.ts';

export type {
  ImportProgress,
  ProblemGroup,
  Question,
  TablePreview,
} from '../../../../src/app/collection/file-reports.ts';

interface ValueList {
  readonly column: string;
  readonly values: readonly string[];
  readonly others?: readonly string[];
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

function queryOf({ name }: File, choices: Choices) {
  return new URLSearchParams({ name, options: JSON.stringify(choices) });
}

export async function previewFile(file: File, choices: Choices, signal: AbortSignal) {
  const response = await postFile(`/imports/preview?${queryOf(file, choices)}`, file, signal);
  return ((await response.json()) as { tables: TablePreview[] }).tables;
}

export async function* importFile(
  file: File,
  choices: Choices,
  trigger: boolean,
  signal: AbortSignal,
): AsyncGenerator<ImportProgress> {
  const response = await postFile(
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
