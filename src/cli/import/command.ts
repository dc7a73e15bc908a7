import { Command, InvalidArgumentError, Option } from 'commander';
import { EVENT_TYPES, type EventType, eventTypeOf } from '../../domain/activity/schema.ts';
import { COLUMN_TYPES, type ImportOptions } from '../../files/options.ts';
import { DEFAULT_URL } from '../api-client.ts';
import { processTerminal } from '../terminal.ts';
import { type ImportRequest, runImport } from './run.ts';

type Flags = Omit<ImportRequest, 'files' | 'key' | 'types'> & { type?: ImportOptions['types'] };

export function importCommand(terminal = processTerminal(), env = process.env): Command {
  return new Command('import')
    .summary('import people or their activity from files')
    .description(
      'Import CSV, TSV, space-aligned text, JSON, JSON Lines or xlsx files, plain, gzipped or ' +
        'zipped, into a running server. The key is read from BATON_ADMIN_KEY.',
    )
    .argument('<file...>', 'files to import, or - for standard input')
    .option('--event <type>', 'the event of rows that name none (default: identify)', parseEvent)
    .option('--map <column=path>', 'where a column goes, or "skip" (repeatable)', collect(parseMap))
    .option('--set <path=value>', 'a value for every row (repeatable)', collect(parseSet))
    .option(
      '--type <column=type>',
      `a custom field's type: ${COLUMN_TYPES.join(', ')}`,
      collect(parseType),
    )
    .addOption(new Option('--date-order <order>', 'how to read 01/02/2024').choices(['dmy', 'mdy']))
    .addOption(new Option('--decimal <mark>', 'how to read 1.234').choices(['point', 'comma']))
    .option('--encoding <name>', 'for text that is not UTF-8, UTF-16 or Windows-1252')
    .option('--sheet <name>', 'the sheet of a workbook, by name or position')
    .option('--dry-run', 'show the mapping, the first rows and the refusals, and store nothing')
    .option('--trigger', 'let the imported rows set off sends')
    .option('--url <url>', 'the server, also from BATON_URL', env.BATON_URL || DEFAULT_URL)
    .action(async (files: string[], { type: types, ...flags }: Flags) => {
      const request = { ...flags, files, types, key: env.BATON_ADMIN_KEY?.trim() };
      terminal.setExitCode(await runImport(request, terminal));
    });
}

function collect<T>(parse: (text: string) => T) {
  return (text: string, earlier: readonly T[] = []) => [...earlier, parse(text)];
}

function parseEvent(text: string): EventType {
  const type = eventTypeOf(text);
  if (!type) throw new InvalidArgumentError(`The event types are ${EVENT_TYPES.join(', ')}.`);
  return type;
}

// A column's name or a value may hold "=", but a path or a type never does.
function parseMap(text: string) {
  const [column, path] = splitAt(text, text.lastIndexOf('='), 'customer_id=userId');
  return { column, path };
}

function parseSet(text: string) {
  const [path, value] = splitAt(text, text.indexOf('='), 'profile.source=fair');
  return { path, value: path === 'event' ? parseEvent(value) : value };
}

function parseType(text: string) {
  const [column, name] = splitAt(text, text.lastIndexOf('='), 'score=number');
  const type = COLUMN_TYPES.find((known) => known === name);
  if (!type) throw new InvalidArgumentError(`The types are ${COLUMN_TYPES.join(', ')}.`);
  return { column, type };
}

function splitAt(text: string, index: number, example: string): [string, string] {
  const [left, right] = [text.slice(0, index).trim(), text.slice(index + 1).trim()];
  if (index < 0 || !left || !right) throw new InvalidArgumentError(`Write it as in ${example}.`);
  return [left, right];
}
