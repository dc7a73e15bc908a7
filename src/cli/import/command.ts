import { Command, InvalidArgumentError, Option } from 'commander';
import { EVENT_TYPES, type EventType, eventTypeOf } from '../../domain/activity/schema.ts';
import { COLUMN_TYPES, type ImportOptions, OVERLAP_ANSWERS } from '../../files/options.ts';
import { readBoolean } from '../../files/values/boolean.ts';
import { splitList } from '../../files/values/text.ts';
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
    .option(
      '--opt-out <column=values>',
      'the values that mean "do not mail" (repeatable)',
      collect(parseValues),
    )
    .option(
      '--opt-out-file <yes|no>',
      'whether a file named like a list of opt-outs is one',
      parseYesOrNo,
    )
    .option(
      '--unpaid <column=values>',
      'the statuses of orders that do not count (repeatable)',
      collect(parseValues),
    )
    .addOption(
      new Option('--overlap <answer>', 'for rows like those of an earlier import').choices(
        OVERLAP_ANSWERS,
      ),
    )
    .addOption(new Option('--date-order <order>', 'how to read 01/02/2024').choices(['dmy', 'mdy']))
    .addOption(new Option('--decimal <mark>', 'how to read 1.234').choices(['point', 'comma']))
    .option('--encoding <name>', "the text's encoding, if it is not detected rightly")
    .option('--sheet <name>', 'the sheet of a workbook, by name or position')
    .option('--dry-run', 'show the mapping, the first rows and the refusals, and store nothing')
    .option('--verbose', 'list every refused row, and every cell that is passed over')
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

function parseValues(text: string) {
  const index = text.lastIndexOf('=');
  if (index < 1) throw new InvalidArgumentError('Write it as in Status=paused,held.');
  return { column: text.slice(0, index).trim(), values: splitList(text.slice(index + 1)) };
}

function parseYesOrNo(text: string): boolean {
  const answer = readBoolean(text);
  if (answer === undefined) throw new InvalidArgumentError('Write yes or no.');
  return answer;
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
