// SQL asks the evaluator about a value with `judge(n, text)`, which DuckDB's threads hand to the main
// thread in chunks of up to 2,048 rows. The call cannot wait, so it has to stop when its time is up.
import type * as DuckDB from '@duckdb/node-api';
import type { Judge } from './sql/query.ts';

/** How long judging may hold the thread in one turn of the event loop. */
const TURN_MS = 15;

/** What `try_judge` gives for a row. `sleep_ms` sleeps for each row, so only one asks for a pause. */
const ANSWER = { false: 0, true: 1, unknown: 2, notYet: -1, pause: -2 };

/** It is what DuckDB says when a statement runs out of time, and is explained alike. */
const OUT_OF_TRIES = 'Judging exceeded its maximum execution time.';

/** Runs `body` 64 times on the rows with no answer. Two such loops in each other make 4,096 tries. */
function repeated(answer: string, initial: string, body: string): string {
  return `list_reduce(range(64)::INTEGER[],
    lambda ${answer}, _${answer}: CASE WHEN ${answer} >= 0 THEN ${answer} ELSE ${body} END, ${initial})`;
}

const ONE_TRY = `CASE WHEN sleep_ms((latest = ${ANSWER.pause})::BIGINT) IS NULL THEN try_judge(n, value) END`;
const ALL_TRIES = repeated('so_far', String(ANSWER.notYet), repeated('latest', 'so_far', ONE_TRY));

/** Like `judge`, but it asks again for the rows that had no time. It is slower to plan and to run. */
const JUDGE_IN_TURNS = `CREATE MACRO judge_in_turns(n, text) AS
  list_transform(list_transform([text], lambda value: ${ALL_TRIES}), lambda answer: CASE
    WHEN answer < 0 THEN error('${OUT_OF_TRIES}')
    WHEN answer < ${ANSWER.unknown} THEN answer = ${ANSWER.true} END)[1]`;

export class Judging {
  private judges: readonly Judge[] = [];
  private turnEnd: number | undefined;
  private ranOutOfTime = false;

  async install(library: typeof DuckDB, connection: DuckDB.DuckDBConnection): Promise<void> {
    const { DuckDBScalarFunction, BOOLEAN, INTEGER, VARCHAR } = library;
    const common = { parameterTypes: [INTEGER, VARCHAR], specialHandling: true, volatile: true };

    const judge = DuckDBScalarFunction.create({
      ...common,
      name: 'judge',
      returnType: BOOLEAN,
      mainFunction: (info, input, output) => {
        const judged = this.judgeSome(input, (row, truth) => output.setItem(row, truth ?? null));
        output.flush();
        if (judged === input.rowCount) return;
        this.ranOutOfTime = true;
        info.setError('The turn is over.');
      },
    });
    const tryJudge = DuckDBScalarFunction.create({
      ...common,
      name: 'try_judge',
      returnType: INTEGER,
      mainFunction: (_info, input, output) => {
        const judged = this.judgeSome(input, (row, truth) =>
          output.setItem(row, truth === undefined ? ANSWER.unknown : Number(truth)),
        );
        for (let row = judged, { rowCount } = input; row < rowCount; row++) {
          output.setItem(row, row === judged ? ANSWER.pause : ANSWER.notYet);
        }
        output.flush();
      },
    });
    connection.registerScalarFunction(judge);
    connection.registerScalarFunction(tryJudge);
    await connection.run(JUDGE_IN_TURNS);
  }

  /** Runs a statement, and runs it again in turns if its judges need more than one at a stretch. */
  async during<T>(sql: string, judges: readonly Judge[], run: (sql: string) => Promise<T>) {
    [this.judges, this.ranOutOfTime] = [judges, false];
    try {
      return await run(sql).catch((error) => {
        if (!this.ranOutOfTime) throw error;
        // Nothing that a user wrote is in the text of a statement.
        return run(sql.replaceAll('judge(', 'judge_in_turns('));
      });
    } finally {
      this.judges = [];
    }
  }

  /** Answers with how many rows there was time for. */
  private judgeSome(
    input: DuckDB.DuckDBDataChunk,
    answer: (row: number, truth: ReturnType<Judge>) => void,
  ): number {
    const end = this.endOfTurn();
    const [numbers, texts] = [input.getColumnVector(0), input.getColumnVector(1)];
    let row = 0;
    for (const { rowCount } = input; row < rowCount && performance.now() < end; row++) {
      answer(row, this.judges[Number(numbers.getItem(row))]?.(String(texts.getItem(row))));
    }
    return row;
  }

  /** Node takes the calls of several threads in one turn, so they share its time. */
  private endOfTurn(): number {
    if (this.turnEnd === undefined) {
      this.turnEnd = performance.now() + TURN_MS;
      setImmediate(() => {
        this.turnEnd = undefined;
      });
    }
    return this.turnEnd;
  }
}
