import type { JsonObject } from '../../domain/common/json.ts';

/** One object's file, without the YAML. */
export interface ConfigurationFile {
  /** A folder and a slug, such as `audiences/big_spenders`, or `settings`. */
  readonly path: string;
  readonly content: unknown;
}

/** Files have the shapes of the API's inputs, which the transport knows. */
export interface FileFormat {
  /** Refuses content of another shape, and fills in defaults. */
  read(folder: string, content: unknown): object;
  /** The reverse, which leaves defaults out. */
  write(folder: string, body: object): JsonObject;
}
