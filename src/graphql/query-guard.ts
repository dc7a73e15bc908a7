import { type DocumentNode, GraphQLError, parse } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Limits } from '../domain/common/limits.ts';
import { limitExceeded } from '../domain/common/refusal.ts';
import { QuerySize, type Variables } from './query-size.ts';

const REMEMBERED = { max: 1_000, maxSize: 1_000_000 };

const MEASURES = [
  ['queryFields', (most: number) => `A query has at most ${most} fields, with its fragments'.`],
  ['queryDepth', (most: number) => `A query nests at most ${most} fields deep.`],
  ['queryAliases', (most: number) => `A query has at most ${most} aliases.`],
  [
    'queryCost',
    (most: number) => `This query could give over ${most} values. Ask for smaller pages.`,
  ],
] as const;

/** Refuses a query that is too large, on either transport. One that it knows costs a look-up. */
export class QueryGuard {
  /** By text: that it passed, or its document if that depends on the variables. */
  private readonly known = new LRUCache<string, DocumentNode | 'passed'>({
    ...REMEMBERED,
    sizeCalculation: (_verdict, text) => text.length + 1,
  });

  constructor(private readonly limits: Limits) {}

  check(text: string, variables: Variables | null | undefined): void {
    const document = this.known.get(text) ?? this.parse(text);
    if (document === 'passed' || document === undefined) return;

    const size = new QuerySize(document, variables ?? {}, this.limits);
    for (const [limit, message] of MEASURES) {
      const most = this.limits[limit];
      if (size[limit] > most) throw limitExceeded(limit, message(most));
    }
    this.known.set(text, size.dependsOnVariables ? document : 'passed');
  }

  /** A syntax error is left for the transport to report. */
  private parse(text: string): DocumentNode | undefined {
    const { queryBytes, queryDepth } = this.limits;
    if (Buffer.byteLength(text) > queryBytes) {
      const message = `A query has at most ${queryBytes} bytes. Send large values as variables.`;
      throw limitExceeded('queryBytes', message);
    }

    try {
      return parse(text, { noLocation: true });
    } catch (error) {
      if (error instanceof GraphQLError) return undefined;
      // The parser has run out of stack.
      throw limitExceeded('queryDepth', `A query nests at most ${queryDepth} fields deep.`);
    }
  }
}
