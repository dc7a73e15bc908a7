import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parse, stringify } from 'yaml';
import { configCommand } from '../../src/cli/config/command.ts';
import { tempFolder } from '../history/support.ts';
import { startBaton } from '../support/baton.ts';

export const SMTP = {
  name: 'Shop mail',
  provider: 'smtp',
  settings: { host: '127.0.0.1', port: 9, from: 'shop@example.com', user: 'shop' },
  secrets: { password: '$MAIL_PASSWORD' },
};

export const mail = (subject: string) => ({ provider: 'smtp', detail: { subject, text: 'Hello' } });

export const server = (env = {}) =>
  startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: 'true', BATON_EXPORT_DIR: tempFolder(), ...env } });

/** A folder of configuration, and the commands that work on it. */
export function repository(files: Record<string, object | string> = {}) {
  const folder = tempFolder();
  const locate = (name: string) => path.join(folder, `${name}.yaml`);

  const repo = {
    folder,
    locate,
    env: { MAIL_PASSWORD: 'first-password' } as Record<string, string>,
    write(more: Record<string, object | string>) {
      for (const [name, content] of Object.entries(more)) {
        mkdirSync(path.dirname(locate(name)), { recursive: true });
        writeFileSync(locate(name), typeof content === 'string' ? content : stringify(content));
      }
    },
    read: (name: string) => parse(readFileSync(locate(name), 'utf8')),
    edit: (name: string, change: object) =>
      repo.write({ [name]: { ...repo.read(name), ...change } }),
    texts() {
      const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
      const yaml = names.filter((name) => name.endsWith('.yaml'));
      return Object.fromEntries(
        yaml.map((name) => [name, readFileSync(path.join(folder, name), 'utf8')]),
      );
    },
    /** What the command prints. It rejects as the command fails. */
    async run(client, command: string, ...flags: string[]) {
      const lines = [];
      const print = (line: string) => lines.push(line);
      const terminal = { print, warn: print, ask: async () => false };
      const env = { ...repo.env, BATON_URL: client.url, BATON_ADMIN_KEY: client.key };
      await configCommand(terminal as any, env).parseAsync([command, folder, ...flags], {
        from: 'user',
      });
      return lines.join('\n');
    },
  };
  repo.write(files);
  return repo;
}

export const revisionOf = (baton) => baton.app.models.catalog.revision;
