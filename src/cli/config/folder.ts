// The configuration on disk: a YAML file an object, beside the pictures and the schemas.
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { parseDocument, stringify } from 'yaml';
import { badInput } from '../../domain/common/refusal.ts';

export const SCHEMAS = 'schemas';

const EXTENSION = /\.ya?ml$/i;

export interface LocalFile {
  /** As the server names it: relative, with slashes and no extension. */
  readonly path: string;
  readonly location: string;
  readonly content: unknown;
}

export async function readFolder(folder: string): Promise<LocalFile[]> {
  if (!existsSync(folder)) return [];
  const names = (await readdir(folder, { recursive: true }))
    .map((name) => name.replaceAll(path.sep, '/'))
    // Such as .github, where the folder is the root of a repository.
    .filter((name) => EXTENSION.test(name) && !/(^|\/)\./.test(name))
    .sort();

  const files: LocalFile[] = [];
  for (const name of names) {
    const location = path.join(folder, name);
    const content = parsed(location, await readFile(location));
    files.push({ path: name.replace(EXTENSION, ''), location, content });
  }
  return files;
}

function parsed(location: string, bytes: Buffer): unknown {
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    // The parser takes a lone CR for no line break, so a first comment would swallow the file.
    const document = parseDocument(text.replace(/\r\n?/g, '\n'));
    const [problem] = [...document.errors, ...document.warnings];
    if (problem) throw problem;
    return document.toJS();
  } catch (error) {
    // The rest of the message quotes the file.
    const cause = (error as Error).message.replace(/:?\n.*/s, '');
    throw badInput('files', `${location} cannot be read as YAML in UTF-8: ${cause}`);
  }
}

export function toYaml(content: unknown): string {
  return stringify(content, { lineWidth: 0, aliasDuplicateObjects: false });
}

/** The first line lets an editor check the file as it is typed. */
export function textOf(file: { readonly path: string; readonly content: unknown }): string {
  const [folder, slug] = file.path.split('/');
  const schema = `${slug ? '../' : ''}${SCHEMAS}/${folder}.json`;
  return `# yaml-language-server: $schema=${schema}\n${toYaml(file.content)}`;
}

export async function save(location: string, data: string | Uint8Array): Promise<void> {
  await mkdir(path.dirname(location), { recursive: true });
  await writeFile(location, data);
}
