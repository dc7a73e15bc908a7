import { structuredPatch } from 'diff';
import { z } from 'zod';
import { badInput } from '../../domain/common/refusal.ts';
import type { ApiClient } from '../api-client.ts';
import { counted, type Terminal } from '../terminal.ts';
import { readFolder, toYaml } from './folder.ts';
import { withValues } from './variables.ts';

const PLAN = `query ($files: [ConfigurationFileInput!]!, $delete: Boolean!) {
  plan: configurationPlan(files: $files, delete: $delete) {
    id unlisted sends isUpperBound mailErrors needsConfirmation missingPictures
    changes { path before after note }
    audiences { slug before after }
  }
}`;

const Change = z.object({
  path: z.string(),
  before: z.unknown(),
  after: z.unknown(),
  note: z.string().nullable(),
});
const size = z.number().nullable();
const Plan = z.object({
  id: z.string(),
  changes: z.array(Change),
  unlisted: z.array(z.string()),
  audiences: z.array(z.object({ slug: z.string(), before: size, after: size })),
  sends: z.number(),
  isUpperBound: z.boolean(),
  mailErrors: z.array(z.string()),
  needsConfirmation: z.boolean(),
  missingPictures: z.array(z.string()),
});

type Plan = z.infer<typeof Plan>;
type Request = Awaited<ReturnType<typeof requestFor>>;

export async function requestFor(folder: string, deletes: boolean, env: NodeJS.ProcessEnv) {
  const local = await readFolder(folder);
  if (local.length === 0) {
    throw badInput('files', `${folder} has no YAML files. "baton config pull" writes some.`);
  }
  // An empty settings.yaml would put every setting back to its default.
  const empty = local.find(({ content }) => content === null);
  if (empty) throw badInput('files', `${empty.location} is empty. Fill it in, or delete it.`);

  const files = local.map((file) => ({ path: file.path, content: withValues(file, env) }));
  return { files, delete: deletes };
}

export async function planOf(request: Request, api: ApiClient): Promise<Plan> {
  return (await api.request(PLAN, request, z.object({ plan: Plan }))).plan;
}

export function printPlan(plan: Plan, terminal: Terminal): void {
  const sections = [
    ...plan.changes.map(diffOf),
    listing('Audiences:', plan.audiences.map(sizeLine)),
    listing('Pictures to upload:', plan.missingPictures),
    listing('Errors in mails:', plan.mailErrors),
    listing('These have no file, and stay. --delete deletes them:', plan.unlisted),
  ];
  for (const lines of sections.filter(({ length }) => length > 0)) {
    for (const line of [...lines, '']) terminal.print(line);
  }
  terminal.print(summaryOf(plan));
}

function diffOf({ path, before, after, note }: z.infer<typeof Change>): string[] {
  if (after === null) return [`Delete ${path}`];

  const old = before === null ? '' : toYaml(before);
  const { hunks } = structuredPatch('', '', old, toYaml(after), '', '', { context: 2 });
  const lines = hunks.flatMap((hunk, index) => (index > 0 ? [' ...', ...hunk.lines] : hunk.lines));
  return listing(`${before === null ? 'Create' : 'Change'} ${path}`, [
    ...lines.map((line) => `${line[0]} ${line.slice(1)}`),
    ...(note ? [note] : []),
  ]);
}

function listing(heading: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [heading, ...lines.map((line) => `  ${line}`)];
}

function sizeLine({ slug, before, after }: Plan['audiences'][number]): string {
  const now = before === null ? 'new' : `${before.toLocaleString('en')} now`;
  const then =
    after === null ? 'known only once applied' : `${after.toLocaleString('en')} afterwards`;
  return `${slug}: ${now}, ${then}`;
}

function summaryOf({ id, changes, sends, isUpperBound }: Plan): string {
  if (changes.length === 0) return 'Nothing to change. The server is as the files say.';

  const created = changes.filter(({ before }) => before === null).length;
  const deleted = changes.filter(({ after }) => after === null).length;
  const amount =
    sends === 0 ? 'no sends' : `${isUpperBound ? 'up to ' : ''}${counted(sends, 'send')}`;
  return (
    `Plan ${id}: ${created} to create, ${changes.length - created - deleted} to change, ` +
    `${deleted} to delete. It sets off ${amount}.`
  );
}
