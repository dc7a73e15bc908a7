// A file names the variable that holds each secret. Nothing else in a file is ever expanded.
import { isJsonObject, type JsonObject } from '../../domain/common/json.ts';
import { badInput } from '../../domain/common/refusal.ts';
import type { LocalFile } from './folder.ts';

const VARIABLE = /^\$([A-Za-z_]\w*)$/;

function secretsOf(content: unknown): JsonObject {
  return isJsonObject(content) && isJsonObject(content.secrets) ? content.secrets : {};
}

function mapSecrets(content: unknown, replace: (name: string, value: unknown) => string | null) {
  const secrets = Object.entries(secretsOf(content));
  if (secrets.length === 0) return content;
  const mapped = secrets.map(([name, value]) => [name, replace(name, value)]);
  return { ...(content as JsonObject), secrets: Object.fromEntries(mapped) };
}

/** A secret whose variable is not set stays as the server has it. */
export function withValues({ location, content }: LocalFile, env: NodeJS.ProcessEnv): unknown {
  return mapSecrets(content, (name, value) => {
    const variable = VARIABLE.exec(String(value))?.[1];
    if (variable) return env[variable] || null;
    const message = `Name a variable, as in ${variableFor('my', name)}, and keep the secret out of the file.`;
    throw badInput('files', `${location}, at secrets.${name}: ${message}`);
  });
}

/** Keeps the variables that the file on disk names. */
export function withVariables(path: string, content: unknown, local?: LocalFile): unknown {
  const named = secretsOf(local?.content);
  return mapSecrets(content, (name) =>
    VARIABLE.test(String(named[name]))
      ? String(named[name])
      : variableFor(path.split('/').at(-1) ?? '', name),
  );
}

function variableFor(slug: string, name: string): string {
  const words = `${slug}_${name.replace(/[A-Z]/g, '_$&')}`.replaceAll('-', '_');
  return `$${words.replace(/^\d/, '_$&').toUpperCase()}`;
}
