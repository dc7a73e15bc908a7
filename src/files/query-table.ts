// The rows of a database's query, surveyed and planned as a file's are.

import { createReadStream } from 'node:fs';
import { badInput } from '../domain/common/refusal.ts';
import type { FilePlan } from './file-plan.ts';
import { readLines } from './formats/json.ts';
import type { ImportOptions } from './options.ts';
import type { Surveyed } from './plan.ts';
import { Answer } from './questions.ts';
import type { Question } from './reports.ts';
import { surveyTable } from './survey.ts';
import type { Table } from './table.ts';

const ROWS_A_PULSE = 1_000;
const UNDATED_PEOPLE =
  'A row about a person says how they are now, so the time of the row is not used.';

/** `path` is a file of JSON Lines. `pulse` hears that a pass goes on, and may throw to stop it. */
export async function surveyQuery(
  name: string,
  path: string,
  pulse: () => Promise<void>,
): Promise<Surveyed> {
  const table: Table = {
    format: 'PostgreSQL',
    unit: 'row',
    favoursDecimalPoint: true,
    async *rows() {
      for await (const row of readLines(() => createReadStream(path, 'utf8'))) {
        if (row.line % ROWS_A_PULSE === 0) await pulse();
        yield row;
      }
    },
  };
  return { name, table, notes: new Set(), ...(await surveyTable(table)) };
}

/** The same rows come again at each reading, so an event must be known by its time. */
export function forRereading(mapped: FilePlan, options: ImportOptions): FilePlan {
  const questions = mapped.questions.map((each) => reopened(each, mapped, options));
  const plan = { ...mapped, questions };
  const has = (path: string) => plan.links.some((link) => link.path === path);
  if (plan.event === 'identify' && !has('event')) {
    return has('timestamp') ? { ...plan, notes: [...plan.notes, UNDATED_PEOPLE] } : plan;
  }
  if (has('timestamp') || plan.rowCount === 0) return plan;
  throw badInput('map', 'Rows of events need a column with their time, or they would count again.');
}

/** An answer was given about the values of its day, and says nothing of one that came later. */
function reopened(question: Question, { links }: FilePlan, options: ImportOptions): Question {
  const { option, values = [] } = question;
  const column = links.find((link) => link.column.name === question.column)?.column;
  if (!column || (option !== 'optOut' && option !== 'unpaid')) return question;

  const seen = options[option]?.map((list) => ({
    column: list.column,
    values: [...list.values, ...(list.others ?? [])],
  }));
  const answer = Answer.about(column, seen);
  const isCovered = answer?.takesEveryDoubt || values.every((value) => answer?.lists(value));
  return isCovered ? question : { ...question, answered: false };
}
