// Peak memory of a dry-run import in each format, for a file and for one five times as long.
// Arguments: [rows]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { importCommand } from '../src/cli/import/command.ts';
import { xlsx, zip } from '../test/files/support.ts';

const HEADER = ['email', 'name', 'date', 'spent'];

const lines = (rows: string[][], toLine: (row: string[]) => string) => rows.map(toLine).join('\n');
const csv = (rows: string[][]) => lines([HEADER, ...rows], (row) => row.join(','));
const json = (row: string[]) =>
  JSON.stringify(Object.fromEntries(HEADER.map((key, i) => [key, row[i]])));

const FORMATS: Record<string, (rows: string[][]) => string | Uint8Array> = {
  CSV: csv,
  'CSV, gzipped': (rows) => gzipSync(csv(rows)),
  'CSV, zipped': (rows) => zip({ 'people.csv': csv(rows) }),
  'Aligned text': (rows) =>
    lines([HEADER, ...rows], (row) => row.map((cell) => cell.padEnd(24)).join('')),
  JSON: (rows) => `[${rows.map(json).join(',')}]`,
  'JSON Lines': (rows) => lines(rows, json),
  xlsx: (rows) => xlsx({ People: [HEADER, ...rows] }),
};

function peakMegabytes(format: string, count: number): number {
  const folder = mkdtempSync(path.join(tmpdir(), 'baton-bench-'));
  const file = path.join(folder, 'people');
  const person = (n: number) => [`p${n}@example.com`, `Person ${n}`, '2024-03-25', `${n % 999}.5`];

  try {
    writeFileSync(file, FORMATS[format](Array.from({ length: count }, (_, n) => person(n))));
    const args = [...process.execArgv, import.meta.filename, 'measure', file];
    const output = execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' });
    if (!output.includes(`${count.toLocaleString('en')} events to send`)) throw new Error(output);
    return Number(output.trim().split('\n').at(-1));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [argument = '100000', file] = process.argv.slice(2);

if (argument === 'measure') {
  // Sampled, because the system's own peak for a child starts at its parent's size.
  let peak = 0;
  setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 20).unref();
  await importCommand().parseAsync([file, '--dry-run'], { from: 'user' });
  console.log(Math.round(peak / 2 ** 20));
} else {
  for (const format of Object.keys(FORMATS)) {
    const [short, long] = [1, 5].map((times) => peakMegabytes(format, Number(argument) * times));
    console.log(`${format}: ${short} MB, ${long} MB, ratio ${(long / short).toFixed(2)}`);
  }
}
