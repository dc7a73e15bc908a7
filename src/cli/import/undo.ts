import { Command } from 'commander';
import { z } from 'zod';
import { Refusal } from '../../domain/common/refusal.ts';
import { type ApiClient, DEFAULT_URL } from '../api-client.ts';
import { counted, processTerminal, type Terminal } from '../terminal.ts';
import { clientFor } from './run.ts';

const LIST = '{ imports(first: 20) { nodes { id name startedAt accepted undo { finishedAt } } } }';
const UNDO = `mutation ($id: ID!, $dryRun: Boolean!) {
  result: undoImport(id: $id, dryRun: $dryRun) {
    events people removed separated
    sample { effect person { id fields } }
    audiences { audience { name } joining leaving }
  }
}`;

const Listed = z.object({
  id: z.string(),
  name: z.string(),
  startedAt: z.string(),
  accepted: z.number(),
  undo: z.object({ finishedAt: z.string().nullable() }).nullable(),
});
const Imports = z.object({ imports: z.object({ nodes: z.array(Listed) }) });
const Person = z.object({ id: z.string(), fields: z.record(z.string(), z.unknown()) });
const Report = z.object({
  events: z.number(),
  people: z.number(),
  removed: z.number(),
  separated: z.number(),
  sample: z.array(z.object({ effect: z.string(), person: Person })),
  audiences: z.array(
    z.object({
      audience: z.object({ name: z.string() }),
      joining: z.number(),
      leaving: z.number(),
    }),
  ),
});

interface Flags {
  readonly url: string;
  readonly yes?: boolean;
}

export function undoImportCommand(terminal = processTerminal(), env = process.env): Command {
  return new Command('undo-import')
    .summary('take an import back')
    .description(
      'Tell whom and which audiences the undo of an import would change, or with --yes undo it. ' +
        'The key is read from BATON_ADMIN_KEY.',
    )
    .argument('[id]', 'the import; without it, the latest imports are listed')
    .option('--yes', 'undo it')
    .option('--url <url>', 'the server, also from BATON_URL', env.BATON_URL || DEFAULT_URL)
    .action(async (id: string | undefined, { url, yes }: Flags) => {
      try {
        const api = clientFor({ url, key: env.BATON_ADMIN_KEY?.trim() }, terminal);
        if (id === undefined) await list(api, terminal);
        else await undo(id, !yes, api, terminal);
        terminal.setExitCode(id === undefined && yes ? 1 : 0);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        terminal.warn(`error: ${error.message}`);
        terminal.setExitCode(1);
      }
    });
}

async function list(api: ApiClient, terminal: Terminal): Promise<void> {
  const { nodes } = (await api.request(LIST, {}, Imports)).imports;
  for (const { id, name, startedAt, accepted, undo } of nodes) {
    const state = undo ? `, ${undo.finishedAt ? 'undone' : 'being undone'}` : '';
    terminal.print(`${id}  ${startedAt}  ${name} (${counted(accepted, 'event')}${state})`);
  }
  terminal.warn(nodes.length > 0 ? 'Name one: baton undo-import ID' : 'Nothing has been imported.');
}

async function undo(id: string, dryRun: boolean, api: ApiClient, terminal: Terminal) {
  const { result } = await api.request(UNDO, { id, dryRun }, z.object({ result: Report }));
  if (result.events === 0) return terminal.print('Nothing of this import is left to undo.');

  const scope = `${counted(result.events, 'event')} of ${people(result.people)}`;
  const [removed, separated] = [result.removed, result.separated].map(people);
  terminal.print(dryRun ? `This would take back ${scope}.` : `Took back ${scope}.`);
  if (result.removed > 0) terminal.print(`Removed, since only the import knew them: ${removed}.`);
  if (result.separated > 0) terminal.print(`Split again after the import's merges: ${separated}.`);
  if (!dryRun) return;

  terminal.print('Among them:');
  for (const { effect, person } of result.sample) {
    const { email, userId } = person.fields;
    terminal.print(`  ${email ?? userId ?? person.id}: ${effect.toLowerCase()}`);
  }
  terminal.print(result.audiences.length > 0 ? 'Audiences:' : 'No audience would change.');
  for (const { audience, joining, leaving } of result.audiences) {
    terminal.print(`  ${audience.name}: gains ${people(joining)}, loses ${people(leaving)}`);
  }
  terminal.print('Opt-outs, hard bounces, deliveries and later events stay. No send is set off.');
  terminal.print(`Nothing was changed. To undo it: baton undo-import ${id} --yes`);
}

function people(count: number): string {
  return count === 1 ? '1 person' : `${count.toLocaleString('en')} people`;
}
