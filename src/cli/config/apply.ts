import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { conflict } from '../../domain/common/refusal.ts';
import { isPicturePath } from '../../domain/mail/picture-path.ts';
import type { ApiClient } from '../api-client.ts';
import { counted, type Terminal } from '../terminal.ts';
import { planOf, printPlan, requestFor } from './plan.ts';

const APPLY = `mutation ($files: [ConfigurationFileInput!]!, $delete: Boolean!, $plan: ID!, $confirm: Boolean!) {
  changes: applyConfiguration(files: $files, delete: $delete, plan: $plan, confirm: $confirm) { path }
}`;

export interface ApplyFlags {
  readonly delete: boolean;
  readonly yes?: boolean;
  readonly confirm?: boolean;
  readonly plan?: string;
}

export async function apply(
  folder: string,
  env: NodeJS.ProcessEnv,
  { yes, delete: deletes, confirm = false, plan: reviewed }: ApplyFlags,
  api: ApiClient,
  terminal: Terminal,
): Promise<void> {
  const request = await requestFor(folder, deletes, env);
  const plan = await planOf(request, api);
  printPlan(plan, terminal);
  if (plan.changes.length === 0) return;

  if (reviewed !== undefined && reviewed !== plan.id) {
    throw conflict(`The files or the server have changed since plan ${reviewed}. Review this one.`);
  }
  if (plan.needsConfirmation && !confirm) {
    const cause = plan.mailErrors.length > 0 ? 'its mails have errors' : 'it sets off many sends';
    throw conflict(`Nothing was changed, since ${cause}. To go ahead, add --confirm.`);
  }
  if (!yes && !(await terminal.ask('Apply this plan?'))) {
    throw conflict('Nothing was changed. To apply it without being asked, add --yes.');
  }

  for (const picture of plan.missingPictures.filter(isPicturePath)) {
    const bytes = await readFile(path.join(folder, picture));
    await api.upload(`/pictures?name=${path.basename(picture)}`, bytes);
  }
  const variables = { ...request, plan: plan.id, confirm };
  await api.request(APPLY, variables, z.object({ changes: z.array(z.unknown()) }));
  terminal.print(`Applied ${counted(plan.changes.length, 'change')}.`);
}
