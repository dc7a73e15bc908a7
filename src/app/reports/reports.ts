import { within } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import {
  type FunnelInput,
  type Question,
  type RetentionInput,
  type TrendInput,
  validFunnel,
  validRetention,
  validTrend,
} from '../../domain/report/questions.ts';
import { pointsOf, type TrendPoint } from '../../domain/report/trend-points.ts';
import type { Asker } from '../../projections/events/duck.ts';
import { funnelCounts } from '../../projections/events/sql/funnel.ts';
import type { Scope } from '../../projections/events/sql/picks.ts';
import { retentionCells } from '../../projections/events/sql/retention.ts';
import { trendCells } from '../../projections/events/sql/trend.ts';
import { type Caller, fewestShownTo } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';

export type ReportDeps = Basics & Reads<'events' | 'membership'>;

export interface Cohort {
  readonly start: Instant;
  readonly size: number;
  readonly returned: readonly number[];
}

/** Puts a question to the table of events, about those who are in its audience now. */
export async function answer<Asked extends Question, Answer>(
  { models }: ReportDeps,
  question: Asked,
  ask: (asker: Asker, question: Asked & Scope) => Promise<Answer>,
): Promise<Answer> {
  const { audienceId } = question;
  if (audienceId === undefined) return models.events.read((asker) => ask(asker, question));

  await models.membership.catchUp([audienceId]);
  return models.events.read((asker) =>
    ask(asker, { ...question, among: models.membership.bitsOf(audienceId).slice() }),
  );
}

export async function trend(
  app: ReportDeps,
  caller: Caller,
  input: TrendInput,
): Promise<TrendPoint[]> {
  app.authorize(caller, 'read');
  const question = within('input', () => validTrend(input, app.contextFor(caller)));
  const cells = await answer(app, { ...question, fewest: fewestShownTo(caller) }, trendCells);
  return pointsOf(question, cells, app.catalog.settings);
}

export async function funnel(
  app: ReportDeps,
  caller: Caller,
  input: FunnelInput,
): Promise<{ people: number }[]> {
  app.authorize(caller, 'read');
  const question = within('input', () => validFunnel(input, app.contextFor(caller)));
  return (await answer(app, question, funnelCounts)).map((people) => ({ people }));
}

export async function retention(
  app: ReportDeps,
  caller: Caller,
  input: RetentionInput,
): Promise<Cohort[]> {
  app.authorize(caller, 'read');
  const question = within('input', () => validRetention(input, app.contextFor(caller)));
  const { starts } = question;

  const counts = starts.map((_start, index) => Array<number>(starts.length - index).fill(0));
  for (const { cohort, later, people } of await answer(app, question, retentionCells)) {
    (counts[cohort] as number[])[later] = people;
  }
  return starts.map((start, index) => {
    const [size = 0, ...returned] = counts[index] ?? [];
    return { start, size, returned };
  });
}
