import type { Database, Statement } from 'better-sqlite3';
import { Refusal } from '../domain/common/refusal.ts';
import { describeStorageFailure, isDamage } from '../store/sqlite/failures.ts';
import { Listeners } from './listeners.ts';

/** The read models' file has failed. Opening them again mends it, once the disk has room. */
export class FileFault extends Refusal {
  constructor(
    readonly isDamage: boolean,
    message: string,
    override readonly cause: unknown,
  ) {
    super(message, { code: 'UNAVAILABLE' });
  }
}

function faultOf(error: unknown): FileFault | undefined {
  // Only Baton writes the file, so a value that does not parse was changed on the disk.
  const isUnreadable = error instanceof SyntaxError || String(error).endsWith('malformed JSON');
  if (isUnreadable || isDamage(error)) {
    return new FileFault(true, "The read models' file is damaged, and is being rebuilt.", error);
  }

  const failure = describeStorageFailure(error);
  if (failure === undefined) return undefined;
  return new FileFault(false, `The read models cannot be saved: ${failure}.`, error);
}

/**
 * Stands before every use of the file, and allows none after a fault. SQLite may have rolled the
 * open transaction back by then, and a later write would be saved without the ones before it.
 */
export class FileGuard {
  fault: FileFault | undefined;
  readonly faults = new Listeners<FileFault>();

  run<T>(use: () => T): T {
    if (this.fault) throw this.fault;
    try {
      return use();
    } catch (error) {
      throw this.tripOn(error);
    }
  }

  /** Sends a connection's calls through `run`, and those of its statements. */
  watch(sql: Database): Database {
    const prepare = sql.prepare.bind(sql);
    sql.prepare = ((text: string) => this.watchStatement(prepare(text))) as Database['prepare'];
    return this.wrap(sql, ['prepare', 'exec', 'pragma']);
  }

  private watchStatement(statement: Statement): Statement {
    const iterate = statement.iterate.bind(statement);
    statement.iterate = (...values) => this.watchRows(iterate(...values));
    return this.wrap(statement, ['run', 'get', 'all', 'iterate']);
  }

  private *watchRows(rows: Iterable<unknown>) {
    try {
      yield* rows;
    } catch (error) {
      throw this.tripOn(error);
    }
  }

  /** Answers with what to throw. */
  private tripOn(error: unknown): unknown {
    if (this.fault) return this.fault;
    this.fault = faultOf(error);
    if (this.fault) this.faults.emit(this.fault);
    return this.fault ?? error;
  }

  private wrap<Target>(target: Target, methods: readonly (keyof Target)[]): Target {
    for (const name of methods) {
      const method = target[name] as (...values: unknown[]) => unknown;
      const guarded = (...values: unknown[]) => this.run(() => method.apply(target, values));
      target[name] = guarded as Target[keyof Target];
    }
    return target;
  }
}
