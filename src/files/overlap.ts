// A table that is imported again after an edit, or with another mapping, counts nothing twice.
import type { Likeness } from '../domain/activity/likeness.ts';
import type { JsonObject } from '../domain/common/json.ts';
import { batchesOf } from './batches.ts';
import type { FilePlan } from './file-plan.ts';
import type { ImportOptions } from './options.ts';
import type { Question } from './reports.ts';
import { counted } from './summary.ts';
import type { ScratchMap, Workspace } from './workspace.ts';

/** An event that an earlier import stored, and that a row may be. */
export interface EarlierRow {
  readonly id: string;
  readonly likeness: Likeness;
  /** The row says something of its person that the earlier one did not. */
  readonly addsToProfile: boolean;
}

/** Asks the server. Null if it has never imported anything. */
export type FindEarlier = (events: JsonObject[]) => Promise<readonly EarlierRow[][] | null>;

interface Candidate {
  readonly id: string;
  readonly line: number;
  readonly earlier: readonly EarlierRow[];
}

/** Marks the events that were imported before, and asks about those that may have been. */
export async function withOverlap(
  plan: FilePlan,
  { overlap }: ImportOptions,
  findEarlier: FindEarlier,
  workspace: Workspace,
): Promise<FilePlan> {
  const has = (path: string) => plan.constants.has(path) || plan.links.some((l) => l.path === path);
  if (has('messageId') || (plan.event === 'identify' && !has('event'))) return plan;

  const claimed = workspace.scratchMap();
  const repeated = workspace.scratchMap();
  const doubtful = { count: 0, firstLine: 0 };

  for (const { id, line, earlier } of await candidatesOf(plan, findEarlier, claimed, workspace)) {
    // Each earlier event stands for one row, so a second equal row is a new one.
    const free = earlier.filter((each) => claimed.get(each.id) === undefined);
    const match = free.find(({ likeness }) => likeness === 'REPEATS') ?? free[0];
    if (!match) continue;

    claimed.set(match.id, '');
    if (match.likeness === 'RESEMBLES' && doubtful.count++ === 0) doubtful.firstLine = line;
    if (match.likeness === 'REPEATS' || (match.likeness === 'RESEMBLES' && overlap === 'keep')) {
      repeated.set(id, match.addsToProfile ? 'profile' : '');
    }
  }
  if (doubtful.count === 0) return { ...plan, repeated };

  const question: Question = {
    option: 'overlap',
    text:
      `An earlier import may already hold ${counted(doubtful.count, 'row')} of this file, from ` +
      `${plan.table.unit} ${doubtful.firstLine} on: the person matches, and so does the time or ` +
      'the amount. Are these the same events, or new ones?',
    advice:
      'Pass --overlap keep to count them once, as first imported, or --overlap add if they are new.',
    answered: overlap !== undefined,
  };
  return { ...plan, repeated, questions: [...plan.questions, question] };
}

/** The events that are like earlier ones. One that is stored as it is claims itself at once. */
async function candidatesOf(
  plan: FilePlan,
  findEarlier: FindEarlier,
  claimed: ScratchMap,
  workspace: Workspace,
): Promise<Iterable<Candidate>> {
  const candidates = workspace.scratchMap();
  let count = 0;

  for await (const batch of batchesOf(plan)) {
    const rows = batch.events
      .map((event, index) => ({ event, line: batch.lines[index] }))
      .filter(({ event }) => event.event !== 'identify');
    const found = await findEarlier(rows.map(({ event }) => event));
    if (!found) break;

    for (const [index, { event, line }] of rows.entries()) {
      const [id, earlier = []] = [String(event.messageId), found[index]];
      if (earlier.some((each) => each.id === id)) claimed.set(id, '');
      else if (earlier.length > 0) candidates.set(count++, JSON.stringify({ id, line, earlier }));
    }
  }

  return (function* () {
    for (let index = 0; index < count; index++) yield JSON.parse(candidates.get(index) ?? '');
  })();
}
