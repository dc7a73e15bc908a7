import { useEffect, useRef, useState } from 'react';
import { refresh } from '../../api/data.ts';
import { messageOf } from '../../api/refusal.ts';
import { type Choices, type ImportProgress, importFile } from './upload.ts';

export interface ImportRun {
  readonly progress?: ImportProgress;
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
    let current: ImportRun = { isRunning: true };
    setRun(current);

    try {
      for await (const progress of importFile(file, choices, trigger, signal)) {
        current = { ...current, progress };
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
