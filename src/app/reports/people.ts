// The people behind a number of a report.
import { type AudienceDetails, audienceCreated } from '../../domain/audience/commands.ts';
import { ruleOfList } from '../../domain/audience/fixed-list.ts';
import type { Command, Context } from '../../domain/catalog/context.ts';
import { badInput, limitExceeded, within } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import { deliveryStream } from '../../domain/log/streams.ts';
import {
  type FunnelInput,
  periodAt,
  type RetentionInput,
  type TrendInput,
  validFunnel,
  validRetention,
  validTrend,
} from '../../domain/report/questions.ts';
import { NO_VALUE } from '../../domain/report/trend-points.ts';
import {
  addRow,
  type Bitset,
  countRows,
  emptyBitset,
  forEachRow,
} from '../../domain/rules/columns/bitset.ts';
import { funnelPeople } from '../../projections/events/sql/funnel.ts';
import { retentionPeople } from '../../projections/events/sql/retention.ts';
import { trendPeople } from '../../projections/events/sql/trend.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { inSlices } from '../../projections/slices.ts';
import type { Caller } from '../access/permissions.ts';
import { type MemberDeps, peopleAt } from '../audiences/members.ts';
import { stampOf } from '../idempotency.ts';
import { newId } from '../ids.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest } from '../paging.ts';
import { earnersOf, type RevenueInput } from '../results/earners.ts';
import type { ResultsDeps } from '../results/results.ts';
import type { Created, Reads, Uses } from '../services.ts';
import { answer, type ReportDeps } from './reports.ts';

/** How many people are put on a list in one write. */
const LISTED_AT_ONCE = 100;

interface TrendNumber {
  readonly report: TrendInput;
  readonly start?: Instant | null;
  /** Null is the group with no value. Without it, all groups. */
  readonly group?: string | null;
  readonly isOther: boolean;
}

interface FunnelNumber {
  readonly report: FunnelInput;
  readonly step: number;
  readonly droppedOut: boolean;
}

interface RetentionNumber {
  readonly report: RetentionInput;
  readonly start?: Instant | null;
  readonly returned?: number | null;
}

interface RevenueNumber {
  readonly report: RevenueInput;
  readonly id: string;
}

export interface ReportNumber {
  readonly trend?: TrendNumber | null;
  readonly funnel?: FunnelNumber | null;
  readonly retention?: RetentionNumber | null;
  readonly revenue?: RevenueNumber | null;
}

function ofTrend(
  app: ReportDeps,
  context: Context,
  { report, start, group, isOther }: TrendNumber,
) {
  const question = within('report', () => validTrend(report, context));
  const period = periodAt(question, start);
  const label = isOther ? null : group === null ? NO_VALUE : group;
  return answer(app, question, (asker, asked) => trendPeople(asker, asked, { period, label }));
}

function ofFunnel(app: ReportDeps, context: Context, { report, step, droppedOut }: FunnelNumber) {
  const question = within('report', () => validFunnel(report, context));
  const last = question.steps.length - 1;
  if (step < 0 || step > last) throw badInput('step', `The steps are numbered 0 to ${last}.`);
  if (droppedOut && step === 0) throw badInput('step', 'Nobody drops out before the first step.');
  return answer(app, question, (asker, asked) => funnelPeople(asker, asked, step, droppedOut));
}

function ofRetention(
  app: ReportDeps,
  context: Context,
  { report, start, returned }: RetentionNumber,
) {
  const question = within('report', () => validRetention(report, context));
  const cohort = periodAt(question, start);
  const later = returned == null ? 0 : returned + 1;
  if (returned != null && (returned < 0 || (cohort ?? 0) + later >= question.starts.length)) {
    throw badInput('returned', `The cohort's "returned" has no entry ${returned}.`);
  }
  return answer(app, question, (asker, asked) => retentionPeople(asker, asked, cohort, later));
}

async function ofRevenue(app: ResultsDeps, caller: Caller, { report, id }: RevenueNumber) {
  const earners = await earnersOf(app, caller, report, 'of.revenue.report');
  const rows = emptyBitset(app.models.profiles.people.rowCount);
  for (const row of earners.find((each) => each.id === id)?.buyers ?? []) addRow(rows, row);
  return rows;
}

function rowsBehind(
  app: ReportDeps & ResultsDeps,
  caller: Caller,
  number: ReportNumber,
): Promise<Bitset> {
  const { trend, funnel, retention, revenue } = number;
  const context = app.contextFor(caller);
  if ([trend, funnel, retention, revenue].filter(Boolean).length === 1) {
    if (trend) return within('of.trend', () => ofTrend(app, context, trend));
    if (funnel) return within('of.funnel', () => ofFunnel(app, context, funnel));
    if (retention) return within('of.retention', () => ofRetention(app, context, retention));
    if (revenue) return ofRevenue(app, caller, revenue);
  }
  throw badInput('of', 'Give exactly one of "trend", "funnel", "retention" and "revenue".');
}

export async function reportPeople(
  app: ReportDeps & ResultsDeps & MemberDeps,
  caller: Caller,
  number: ReportNumber,
  { first, after }: PageRequest,
): Promise<Page<Person>> {
  app.authorize(caller, 'seePeople');
  checkPageSize(first, app.limits);
  const cursor = numberCursor(after);

  const all = await rowsBehind(app, caller, number);
  const found: number[] = [];
  forEachRow(all, (row) => row > cursor && found.length <= first && found.push(row));
  const rows = found.slice(0, first);
  return {
    nodes: peopleAt(app, rows),
    pageInfo: { hasNextPage: found.length > first, endCursor: rows.at(-1)?.toString() ?? null },
    totalCount: countRows(all),
  };
}

type ListDeps = ReportDeps &
  ResultsDeps &
  Reads<'catalog' | 'profiles'> &
  Uses<'create' | 'hashKey' | 'journal'>;

/** The audience is made last, so it never shows part of its list. */
export async function createAudienceFromReport(
  app: ListDeps,
  caller: Caller,
  number: ReportNumber,
  details: AudienceDetails,
): Promise<Created> {
  app.authorize(caller, 'edit');
  const listId = newId();
  const command: Command = (context) => [
    within('input', () => audienceCreated(context, details, 'CUSTOM', ruleOfList(listId))),
  ];

  const stamp = stampOf(app.hashKey, caller);
  if (!stamp || !app.models.catalog.createdUnder(stamp.key)) {
    // A bad name is refused before anyone is listed.
    command(app.contextFor(caller));
    await addToList(app, caller, listId, await rowsBehind(app, caller, number));
  }
  return app.create(caller, command);
}

async function addToList(app: ListDeps, caller: Caller, listId: string, rows: Bitset) {
  const [count, { listPeople }] = [countRows(rows), app.limits];
  if (count > listPeople) {
    const message = `A fixed list holds at most ${listPeople} people, not ${count}. Use a rule on events.`;
    throw limitExceeded('listPeople', message, 'of');
  }

  // An id outlasts a merge, which a row does not, so they are all read before the long part.
  const ids = await inSlices(idsAt(app, rows));
  const fact = { type: 'AddedToList', subject: listId, data: { listId } } as const;
  for (let from = 0; from < ids.length; from += LISTED_AT_ONCE) {
    const entries = ids
      .slice(from, from + LISTED_AT_ONCE)
      .map((id) => ({ stream: deliveryStream(id), fact }));
    await app.journal.appendMany(entries, caller.name);
  }
}

function* idsAt({ models }: ListDeps, bits: Bitset): Generator<void, string[]> {
  const rows: number[] = [];
  forEachRow(bits, (row) => rows.push(row));
  const ids: string[] = [];
  for (const row of rows) {
    ids.push(...models.profiles.people.idsBetween(row, row + 1).values());
    yield;
  }
  return ids;
}
