import { Readable } from 'node:stream';
import { stringify } from 'csv-stringify/sync';
import type { FastifyReply } from 'fastify';
import { CSV_FORMAT } from '../files/csv-format.ts';

interface CsvTable {
  readonly columns: readonly string[];
  readonly batches: AsyncIterable<unknown[][]>;
}

async function* linesOf({ columns, batches }: CsvTable) {
  // Excel needs the byte-order mark to read UTF-8.
  yield stringify([[...columns]], { ...CSV_FORMAT, bom: true });
  for await (const rows of batches) yield stringify(rows, CSV_FORMAT);
}

/** As a download that is safe to open in a spreadsheet. */
export function sendCsv(reply: FastifyReply, name: string, table: CsvTable) {
  return reply
    .type('text/csv; charset=utf-8')
    .header('content-disposition', `attachment; filename="${name}.csv"`)
    .send(Readable.from(linesOf(table), { objectMode: false }));
}
