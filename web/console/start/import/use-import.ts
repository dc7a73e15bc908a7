import { useEffect, useRef, useState } from 'react';
import { refresh } from '../../api/data.ts';
import { messageOf } from '../../api/refusal.ts';
import { type Choices, type ImportProgress, importFile, type ListedRow } from './upload.ts';

const LISTED_ROWS_MAX = 1_000;

export interface ImportRun {
  readonly progress?: ImportProgress;
  readonly refusedCount: number;
  /** The first of them. */
  readonly refused: readonly ListedRow[];
  readonly isRunning: boolean;
  /** Why it stopped early. */
  readonly problem?: string;
}

/** Runs an import for as long as the screen is open. */
export function useImport() {
  const [run, setRun] = useState<ImportRun>();
  const aborter = useRef(new AbortController());
  const stop = () => aborter.current.abort();
  useEffect(() => () => aborter.current.abort(), []);

  async function start(file: File, choices: Choices, trigger: boolean): Promise<void> {
    aborter.current = new AbortController();
    const { signal } = aborter.current;
    let current: ImportRun = { refusedCount: 0, refused: [], isRunning: true };
    setRun(current);

    try {
      for await (const progress of importFile(file, choices, trigger, signal)) {
        const refusedCount = current.refusedCount + progress.refused.length;
        const refused = [...current.refused, ...progress.refused].slice(0, LISTED_ROWS_MAX);
        current = { ...current, progress, refusedCount, refused };
        setRun(current);
      }
    } catch (error) {
      current = { ...current, problem: signal.aborted ? 'You stopped it.' : messageOf(error) };
    }
    await refresh();
    setRun({ ...current, isRunning: false });
  }

  return { run, start, stop, reset: () => setRun(undefined) };
}
