import { strToU8, zipSync } from 'fflate';
import { readEvents } from '../../src/files/events.ts';
import type { ImportOptions } from '../../src/files/options.ts';
import { planImport } from '../../src/files/plan.ts';
import { Workspace } from '../../src/files/workspace.ts';

/** Reads `content` as an import would. `events` leaves out the ids, which are in `ids`. */
export async function read(
  content: string | Uint8Array,
  options: ImportOptions = {},
  name = 'file',
) {
  const workspace = new Workspace();
  const result = {
    events: [] as any[],
    ids: [] as any[],
    refused: [] as string[],
    passedOver: [] as string[],
    notes: [] as string[],
  };

  async function* bytes() {
    yield Buffer.from(content);
  }

  try {
    const file = { path: await workspace.spool(bytes()), name };
    for (const plan of await planImport(file, options, workspace, Date.UTC(2027, 2, 1))) {
      result.notes.push(...plan.notes);
      for await (const row of readEvents(plan)) {
        if (row.problem) result.refused.push(`${row.line}: ${row.problem}`);
        result.passedOver.push(...(row.passedOver ?? []).map((reason) => `${row.line}: ${reason}`));
        for (const { messageId, ...event } of row.events) {
          result.events.push(event);
          result.ids.push(messageId);
        }
      }
    }
    return result;
  } finally {
    await workspace.close();
  }
}

/** The values that a column of cells gives for its custom field. */
export async function readColumn(name: string, cells: string[], options: ImportOptions = {}) {
  const rows = cells.map((cell, index) => `p${index}@example.com;${cell}`);
  const { events } = await read([`email;${name}`, ...rows].join('\n'), options);
  return events.map(({ profile }) => Object.values(profile ?? {})[0]);
}

export function zip(files: Record<string, string | Uint8Array>): Uint8Array {
  const entries = Object.entries(files).map(([name, content]) => [
    name,
    typeof content === 'string' ? strToU8(content) : content,
  ]);
  return zipSync(Object.fromEntries(entries));
}

/** Text, a number, a number with the style of that index, or a cell's own XML. */
type XlsxCell = string | number | null | { number: number; style: number } | { xml: string };

export const STYLE = { date: 1, zip: 2, money: 3, phone: 4 };

export function xlsx(sheets: Record<string, XlsxCell[][]>, workbookProperties = ''): Uint8Array {
  const strings: string[] = [];

  function cellXml(cell: XlsxCell, at: string): string {
    if (cell === null) return '';
    if (typeof cell === 'string') return `<c r="${at}" t="s"><v>${strings.push(cell) - 1}</v></c>`;
    if (typeof cell === 'number') return `<c r="${at}"><v>${cell}</v></c>`;
    return 'xml' in cell ? cell.xml : `<c r="${at}" s="${cell.style}"><v>${cell.number}</v></c>`;
  }

  function rowXml(cells: XlsxCell[], index: number): string {
    const xml = cells.map((cell, column) => cellXml(cell, `${'ABCDEFGH'[column]}${index + 1}`));
    return `<row r="${index + 1}">${xml.join('')}</row>`;
  }

  const names = Object.keys(sheets);
  const parts = Object.values(sheets).map((rows, index) => [
    `xl/worksheets/${index}.xml`,
    `<worksheet><sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`,
  ]);

  return zip({
    ...Object.fromEntries(parts),
    'xl/workbook.xml': `<workbook><workbookPr ${workbookProperties}/><sheets>
      ${names.map((name, index) => `<sheet name="${name}" r:id="s${index}"/>`).join('')}
    </sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>
      ${names.map((_, i) => `<Relationship Id="s${i}" Type="/worksheet" Target="worksheets/${i}.xml"/>`).join('')}
      <Relationship Id="a" Type="/styles" Target="/xl/styles.xml"/>
      <Relationship Id="b" Type="/sharedStrings" Target="sharedStrings.xml"/>
    </Relationships>`,
    'xl/styles.xml': `<styleSheet>
      <numFmts>
        <numFmt numFmtId="164" formatCode="00000"/>
        <numFmt numFmtId="165" formatCode="[Red]#,##0.00 &quot;USD&quot;"/>
        <numFmt numFmtId="166" formatCode="0#&quot; &quot;##\\ ## ## ##"/>
      </numFmts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166"/></cellXfs>
    </styleSheet>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
  });
}
