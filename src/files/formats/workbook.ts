import path from 'node:path';
import type { Source, Workbook } from '../source.ts';
import type { ScratchMap, Workspace } from '../workspace.ts';
import { visit, type XmlVisitor } from './xml.ts';

export interface Sheet {
  readonly name: string;
  readonly hidden: boolean;
  readonly part: Source;
}

/** What the cells of every sheet refer to. */
export interface WorkbookIndex {
  readonly sheets: readonly Sheet[];
  readonly countsFrom1904: boolean;
  /** The number format of each cell style. */
  readonly formats: readonly string[];
  readonly strings: ScratchMap;
}

export async function indexWorkbook(
  workbook: Workbook,
  workspace: Workspace,
): Promise<WorkbookIndex> {
  const links = await readLinks(workbook);
  const partOfType = (type: string) => links.find((link) => link.type.endsWith(`/${type}`))?.part;
  const sheets: Sheet[] = [];
  let countsFrom1904 = false;

  await visit(workbook.parts.get('xl/workbook.xml'), {
    open(element, attributes) {
      if (element === 'workbookPr') countsFrom1904 ||= /1|true/.test(attributes.date1904 ?? '');
      if (element !== 'sheet') return;

      const id = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
      const part = links.find((link) => link.id === id)?.part;
      const hidden = /hidden/i.test(attributes.state ?? '');
      if (part) sheets.push({ name: attributes.name ?? '', hidden, part });
    },
  });

  return {
    sheets,
    countsFrom1904,
    formats: await readFormats(partOfType('styles')),
    strings: await readStrings(partOfType('sharedStrings'), workspace),
  };
}

/** Gathers the runs of a rich text, without the phonetic guides that Japanese Excel adds. */
export function richText(): Required<XmlVisitor> & { take(): string } {
  let runs = '';
  let inGuide = false;

  return {
    open(element) {
      if (element === 'rPh') inGuide = true;
    },
    close(element, text) {
      if (element === 'rPh') inGuide = false;
      if (element === 't' && !inGuide) runs += text;
    },
    take() {
      const text = runs.replace(/_x([\dA-F]{4})_/g, (_escape, code: string) =>
        String.fromCharCode(Number.parseInt(code, 16)),
      );
      runs = '';
      return text.replace(/\r\n?/g, '\n');
    },
  };
}

async function readLinks({ parts }: Workbook) {
  const links: { id?: string; type: string; part?: Source }[] = [];

  await visit(parts.get('xl/_rels/workbook.xml.rels'), {
    open(_element, { Id: id, Type: type, Target: target }) {
      if (!type || !target) return;
      links.push({ id, type, part: parts.get(path.posix.resolve('/xl', target).slice(1)) });
    },
  });
  return links;
}

async function readFormats(styles: Source | undefined): Promise<string[]> {
  const custom = new Map<string, string>();
  const formats: string[] = [];
  let inCellStyles = false;

  await visit(styles, {
    open(element, { numFmtId: id = '0', formatCode = '' }) {
      if (element === 'numFmt') custom.set(id, formatCode);
      if (element === 'cellXfs') inCellStyles = true;
      if (element === 'xf' && inCellStyles)
        formats.push(custom.get(id) ?? builtInFormat(Number(id)));
    },
    close(element) {
      if (element === 'cellXfs') inCellStyles = false;
    },
  });
  return formats;
}

/** Only a format's kind matters here: date, time of day, or neither. */
function builtInFormat(id: number): string {
  const within = (first: number, last: number) => id >= first && id <= last;
  if (within(18, 21) || within(32, 33) || within(45, 47)) return 'hh:mm';
  return within(14, 22) || within(27, 36) || within(50, 58) ? 'yyyy-mm-dd' : '';
}

async function readStrings(part: Source | undefined, workspace: Workspace): Promise<ScratchMap> {
  const strings = workspace.scratchMap();
  const rich = richText();
  let count = 0;

  await visit(part, {
    open: rich.open,
    close(element, text) {
      rich.close(element, text);
      if (element === 'si') strings.set(count++, rich.take());
    },
  });
  return strings;
}
