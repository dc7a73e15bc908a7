import type { Truth } from '../../../domain/rules/rule.ts';

export interface Parameter {
  readonly type: 'VARCHAR' | 'DOUBLE' | 'BLOB';
  readonly value: string | number | Uint8Array | readonly string[] | readonly number[];
}

export type Judge = (text: string) => Truth;

/** What goes with a statement. Whatever a user wrote enters SQL only through here, as a parameter. */
export class Query {
  readonly judges: Judge[] = [];
  private readonly parameters = new Map<string, Parameter>();

  text(value: string | readonly string[]): string {
    return this.bind({ type: 'VARCHAR', value });
  }

  number(value: number | readonly number[]): string {
    return this.bind({ type: 'DOUBLE', value });
  }

  bytes(value: Uint8Array): string {
    return this.bind({ type: 'BLOB', value });
  }

  /** SQL that has `judge` decide on the value of an expression. */
  judged(judge: Judge, textSql: string): string {
    return `judge(${this.judges.push(judge) - 1}, ${textSql})`;
  }

  parametersIn(sql: string): [name: string, Parameter][] {
    const named = new Set(sql.match(/(?<=\$)p\d+/g));
    return [...this.parameters].filter(([name]) => named.has(name));
  }

  private bind(parameter: Parameter): string {
    const name = `p${this.parameters.size}`;
    this.parameters.set(name, parameter);
    return `$${name}::${parameter.type}${Array.isArray(parameter.value) ? '[]' : ''}`;
  }
}

/** A time or a count as a literal, which lets DuckDB skip the parts of files that it rules out. */
export function whole(number: number): string {
  return `(${BigInt(Math.floor(number))})`;
}

export function sqlOfTruth(truth: Truth): string {
  return truth === undefined ? 'NULL::BOOLEAN' : String(truth);
}
