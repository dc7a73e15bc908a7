import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { sameJson } from '../../domain/common/json.ts';
import { picturePathsIn } from '../../domain/mail/picture-path.ts';
import type { ApiClient } from '../api-client.ts';
import { counted, type Terminal } from '../terminal.ts';
import { readFolder, SCHEMAS, save, textOf } from './folder.ts';
import { withVariables } from './variables.ts';

const PULL = '{ files: configurationFiles { path content } schemas: configurationSchemas }';

/** The names become those of files, so a server cannot lead them out of the folder. */
const Pulled = z.object({
  files: z.array(z.object({ path: z.string().regex(/^[\w-]+(\/[\w-]+)?$/), content: z.unknown() })),
  schemas: z.record(z.string().regex(/^[\w-]+$/), z.unknown()),
});

export async function pull(folder: string, deletes: boolean, api: ApiClient, terminal: Terminal) {
  const { files, schemas } = await api.request(PULL, {}, Pulled);
  const onDisk = new Map((await readFolder(folder)).map((file) => [file.path, file]));
  let written = 0;

  for (const file of files) {
    const local = onDisk.get(file.path);
    const content = withVariables(file.path, file.content, local);
    onDisk.delete(file.path);
    // A file that says the same keeps its comments and its layout.
    if (local && sameJson(local.content, content)) continue;

    const location = local?.location ?? path.join(folder, `${file.path}.yaml`);
    await save(location, textOf({ path: file.path, content }));
    terminal.print(`${local ? 'Changed' : 'Added'} ${location}`);
    written++;
  }

  for (const [name, schema] of Object.entries(schemas)) {
    await save(path.join(folder, SCHEMAS, `${name}.json`), `${JSON.stringify(schema, null, 2)}\n`);
  }
  for (const picture of picturePathsIn(JSON.stringify(files))) {
    const location = path.join(folder, picture);
    if (existsSync(location)) continue;
    const bytes = await api.download(picture);
    if (bytes) await save(location, bytes);
    else terminal.warn(`The configuration names ${picture}, which the server does not have.`);
  }

  const ours = [...onDisk.values()].filter((file) => (file.path.split('/')[0] ?? '') in schemas);
  for (const { location } of ours) {
    if (deletes) await rm(location);
    terminal.print(deletes ? `Deleted ${location}` : `Not pulled, and kept: ${location}`);
  }
  terminal.print(
    `Pulled ${counted(files.length, 'object')}, and wrote ${counted(written, 'file')}.`,
  );
}
