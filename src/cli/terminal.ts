import { createInterface } from 'node:readline/promises';
import { conflict } from '../domain/common/refusal.ts';
import { SECOND_MS } from '../domain/common/time.ts';
import { counted } from '../files/summary.ts';

export interface Terminal {
  /** A result, on standard output. */
  print(line: string): void;
  /** A note, refusal or error, on standard error. */
  warn(line: string): void;
  /** A state that the next one replaces. Call it as often as you like. */
  progress(line: string): void;
  /** Runs `work` with a signal that Ctrl-C sets. A second Ctrl-C ends the process at once. */
  interruptible(work: (signal: AbortSignal) => Promise<void>): Promise<void>;
  /** Asks for a yes. Where nobody is there to answer, it is a no. */
  ask(question: string): Promise<boolean>;
  setExitCode(code: number): void;
}

const CLEAR_LINE = '\r\x1b[K';

export function processTerminal(): Terminal {
  const { stdout, stderr } = process;
  const progressEveryMs = stderr.isTTY ? SECOND_MS / 10 : 5 * SECOND_MS;
  let shownAt = 0;

  function write(stream: NodeJS.WriteStream, line: string): void {
    if (stderr.isTTY) stderr.write(CLEAR_LINE);
    stream.write(`${printable(line)}\n`);
  }

  return {
    print: (line) => write(stdout, line),
    warn: (line) => write(stderr, line),
    progress(line) {
      if (Date.now() - shownAt < progressEveryMs) return;
      shownAt = Date.now();
      if (stderr.isTTY) stderr.write(CLEAR_LINE + printable(line).slice(1 - stderr.columns));
      else write(stderr, line);
    },
    interruptible,
    ask,
    setExitCode(code) {
      process.exitCode = code;
    },
  };
}

async function ask(question: string): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  try {
    return /^y(es)?$/i.test((await lines.question(`${question} (y/N) `)).trim());
  } finally {
    lines.close();
  }
}

async function interruptible(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const interrupt = () => controller.abort(conflict('The command was interrupted.'));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);

  try {
    await work(controller.signal);
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
}

/** Names and values from a file must not be able to steer the terminal. */
function printable(line: string): string {
  return line.replace(/\p{Cc}/gu, ' ');
}

export { counted };

const BAR_WIDTH = 30;

export function progressBar(done: number, total: number, noun: string): string {
  const share = done >= total ? 1 : done / total;
  const bar = '#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
  return `[${bar}] ${Math.floor(share * 100)}% of ${counted(total, noun)}`;
}
