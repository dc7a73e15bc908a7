import type { Context } from '../catalog/context.ts';
import { badInput, within } from '../common/refusal.ts';
import { validFunnel, validRetention, validTrend } from '../report/questions.ts';
import { periodOfRange } from './range.ts';
import type { Match, Question, Report } from './report.ts';

function tidy({ event, filter }: Match): Match {
  return { event: event.trim(), filter: filter?.trim() || null };
}

/** In one spelling, so that saving the same again changes nothing. */
export function soleQuestion({ trend, funnel, retention, revenue }: Question): Question {
  if ([trend, funnel, retention, revenue].filter(Boolean).length !== 1) {
    throw badInput('question', 'Give exactly one of "trend", "funnel", "retention" and "revenue".');
  }

  if (trend) {
    const { match, measure, interval, breakdown } = trend;
    return {
      trend: { match: tidy(match), measure, interval, breakdown: breakdown?.trim() || null },
    };
  }
  if (funnel) return { funnel: { steps: funnel.steps.map(tidy), windowDays: funnel.windowDays } };
  if (!retention) return { revenue: true };

  const { start, returning, interval } = retention;
  return { retention: { start: tidy(start), returning: tidy(returning), interval } };
}

/** Refuses what asking it now would. */
export function checkAnswerable(report: Pick<Report, 'question' | 'range'>, context: Context) {
  const { trend, funnel, retention } = report.question;
  const period = periodOfRange(report.range, context.now, context.catalog.settings.timeZone);

  if (trend) within('question.trend', () => validTrend({ ...trend, ...period }, context));
  if (funnel) within('question.funnel', () => validFunnel({ ...funnel, ...period }, context));
  if (retention) {
    within('question.retention', () => validRetention({ ...retention, ...period }, context));
  }
}
