// Runs the guide's commands as they are written, with other ports, folders and an address of its own.
import { execFile, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempFolder } from '../history/support.ts';
import { freePort } from '../support/process.ts';
import {
  freshAddress,
  hasMailpit,
  mailpitSettings,
  mailsTo,
  NEEDS_MAILPIT,
} from '../support/providers/mailpit.ts';

test.skipIf(!hasMailpit)(
  `the guide leads from an empty server to a welcome mail (${NEEDS_MAILPIT})`,
  async () => {
    const [port, folder, address] = [await freePort(), tempFolder(), freshAddress()];
    const guide = readFileSync('docs/first-mail.md', 'utf8')
      .replaceAll(':4000', `:${port}`)
      .replace('port: 1025', `port: ${mailpitSettings().port}`)
      .replace(/ shop(?=\/| --yes)/g, ` ${folder}/shop`)
      .replace('ana@example.com', address);
    const [start, ...steps] = [...guide.matchAll(/^```sh\n(.*?)^```/gms)].map(([, text]) => text);

    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('BATON_'));
    // The suite has been built, and must not be built again while it runs.
    const env = { ...Object.fromEntries(inherited), npm_config_ignore_scripts: 'true' };
    const server = spawn('bash', ['-e', '-c', start], {
      env: { ...env, BATON_PORT: String(port), BATON_DATA: `${folder}/data` },
      detached: true,
      stdio: 'ignore',
    });
    onTestFinished(() => void process.kill(-server.pid, 'SIGKILL'));
    const url = `http://127.0.0.1:${port}`;
    const patience = { timeout: 60_000, interval: 250 };
    await vi.waitFor(async () => expect((await fetch(`${url}/readyz`)).ok).toBe(true), patience);

    const script = [...steps, steps.at(-1)].join('\n');
    await promisify(execFile)('bash', ['-e', '-c', script], { env: { ...env, BATON_URL: url } });

    await vi.waitFor(async () => expect(await mailsTo(address)).toHaveLength(1), patience);
    const [mail] = await mailsTo(address);
    expect(mail.Subject).toBe(/subject \*\*(.*?)\*\*/.exec(guide)[1]);
    expect(mail.HTML).toContain(`${url}/links/unsubscribe/`);
  },
  180_000,
);
