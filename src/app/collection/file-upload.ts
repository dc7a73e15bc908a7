import { limitExceeded } from '../../domain/common/refusal.ts';
import type { ImportOptions } from '../../files/options.ts';
import type { InputFile } from '../../files/plan.ts';
import type { Workspace } from '../../files/workspace.ts';
import type { Basics } from '../services.ts';

export interface Upload {
  readonly name: string;
  readonly bytes: AsyncIterable<Uint8Array>;
  readonly options: ImportOptions;
}

/** Keeps the upload in a temporary file until the workspace closes. */
export async function receive(
  app: Basics,
  upload: Upload,
  workspace: Workspace,
): Promise<InputFile> {
  const { fileBytes } = app.limits;

  async function* capped() {
    let size = 0;
    for await (const chunk of upload.bytes) {
      size += chunk.length;
      if (size > fileBytes) {
        const message = `An uploaded file has at most ${fileBytes} bytes. "baton import" has no limit.`;
        throw limitExceeded('fileBytes', message, 'file');
      }
      yield chunk;
    }
  }
  return { name: upload.name, path: await workspace.spool(capped()) };
}
