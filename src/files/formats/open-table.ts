import type { Source, Workbook } from '../source.ts';
import { badFile, type ReadContext, type Table } from '../table.ts';
import type { Workspace } from '../workspace.ts';
import { alignedReadings } from './aligned.ts';
import { bestOf, delimitedReadings } from './delimited.ts';
import { jsonTable } from './json.ts';
import { sampleOf, textOf } from './text.ts';
import { xlsxTable } from './xlsx.ts';

/** Tells the format from the content: the name of a file is too often wrong. */
export async function openTable(
  source: Source | Workbook,
  context: ReadContext,
  workspace: Workspace,
): Promise<Table> {
  if ('parts' in source) return xlsxTable(source, context, workspace);

  const text = textOf(source, context);
  const sample = await sampleOf(text);
  if (sample.trim() === '') throw badFile('The file is empty.');
  if (/^\s*<[?!a-z]/i.test(sample)) throw badFile('This is HTML or XML. Save it as CSV or xlsx.');
  if (/^\s*BEGIN:VCARD/i.test(sample)) {
    throw badFile('This is a vCard file. Export the contacts from the address book as CSV.');
  }
  if (/^\s*(BEGIN:VCALENDAR|(version: 1\s+)?dn: )/i.test(sample)) {
    throw badFile('This is an iCalendar or LDIF file. Export it as CSV.');
  }

  const json = jsonTable(text, sample, context);
  if (json) return json;

  const delimited = bestOf(delimitedReadings(text, sample, context));
  if (delimited.header.known > 0 && delimited.header.names.length > 1) return delimited.table;
  return bestOf([delimited, ...alignedReadings(text, sample, context)]).table;
}
