import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

/** `npm test` builds it first. */
const CLI = 'dist/cli/main.js';

type Env = Record<string, string | undefined>;

/** Starts Node, with no `BATON_*` variable but those given. */
export function spawnNode(args: string[], env: Env = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('BATON_'));
  const child = spawn(process.execPath, args, {
    env: { ...Object.fromEntries(inherited), ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));

  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));

  /** Resolves with the match once standard output has one. */
  async function printed(pattern: RegExp): Promise<RegExpExecArray> {
    while (!pattern.test(output.stdout)) {
      const result = await Promise.race([once(child.stdout, 'data'), ended]);
      if ('code' in result && !pattern.test(output.stdout)) throw new Error(output.stderr);
    }
    return pattern.exec(output.stdout);
  }
  return { child, output, ended, printed };
}

export const spawnCli = (args: string[], env?: Env) => spawnNode([CLI, ...args], env);

export const runCli = (args: string[], env?: Env) => spawnCli(args, env).ended;
