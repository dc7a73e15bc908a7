import type { Schema } from '../../api/graphql.ts';
import { type Detail, savedDetail } from '../../experiences/editor/values.ts';
import { NAME_NEEDED, needed, type Typed, withoutBlanks } from '../../forms/fields.ts';
import { isSame } from '../../forms/merge.ts';
import type { Editor } from '../../forms/use-editor.ts';
import type { Broadcast } from '../broadcast.ts';
import { cronOf, recurrenceOf, WEEKLY } from '../recurrence.ts';

interface Route {
  provider: string;
  connection: string | null;
}

export interface Variant {
  detail: Detail;
  /** The API lets each variant have its own. It stays, unless the user chooses one for all. */
  route?: Route;
}

/** By position, and not a list, so that two people's edits are merged field by field. */
type Variants = Record<number, Variant | undefined>;

export const byPosition = (variants: readonly Variant[]): Variants => ({ ...variants });

export const inOrder = (variants: Variants) =>
  Object.values(variants).filter((variant) => variant !== undefined);

export const blankVariants = () => byPosition([{ detail: {} }]);

export type When = 'NOW' | 'AT' | 'LOCAL' | 'SERIES';

function scheduleValues(schedule?: Broadcast['schedule']) {
  const { at = null, cron, localTime = false } = schedule ?? {};
  const once = localTime ? 'LOCAL' : 'AT';
  return {
    when: (cron ? 'SERIES' : at ? once : 'NOW') as When,
    at,
    /** Of a series. */
    localTime: Boolean(cron) && localTime,
    ...(cron ? recurrenceOf(cron) : WEEKLY),
  };
}

function testValues(test?: Broadcast['test']) {
  return {
    isOn: Boolean(test),
    percent: (test?.percent ?? 20) as Typed,
    minutes: (test ? Math.ceil(test.seconds / 60) : 4 * 60) as Typed,
    by: test?.by ?? 'CLICKS',
  };
}

export function newValues(route: Route) {
  return {
    name: '',
    description: '',
    audience: null as string | null,
    topic: null as string | null,
    ...route,
    mode: 'send',
    variants: blankVariants(),
    test: testValues(),
    schedule: scheduleValues(),
  };
}

export type BroadcastValues = ReturnType<typeof newValues>;
export type BroadcastForm = Editor<BroadcastValues>['form'];

export function savedValues(broadcast: Broadcast): BroadcastValues {
  const variants = broadcast.experiences.map(({ vehicle }) => ({
    detail: savedDetail({ vehicle }),
    route: { provider: vehicle.providerSlug, connection: vehicle.connection?.id ?? null },
  }));
  return {
    ...newValues(variants[0]?.route ?? { provider: '', connection: null }),
    audience: broadcast.audience.id,
    topic: broadcast.topic?.id ?? null,
    name: broadcast.name,
    description: broadcast.description ?? '',
    variants: byPosition(variants),
    test: testValues(broadcast.test),
    schedule: scheduleValues(broadcast.schedule),
  };
}

const hasTest = ({ test, variants }: BroadcastValues) => test.isOn && inOrder(variants).length > 1;

const WAIT_MINUTES_MAX = 7 * 24 * 60;

/** Checks a field only while it is in use. */
const checked =
  (isUsed: (values: BroadcastValues) => boolean, check: (value: unknown) => string | null) =>
  (value: unknown, values: BroadcastValues) =>
    isUsed(values) ? check(value) : null;

const upTo = (max: number, message: string) => (value: unknown) =>
  Number(value) > 0 && Number(value) <= max ? null : message;

const repeats =
  (...kinds: string[]) =>
  ({ schedule }: BroadcastValues) =>
    schedule.when === 'SERIES' && kinds.includes(schedule.every);

export const BROADCAST_CHECKS = {
  name: NAME_NEEDED,
  audience: needed('Choose who gets it.'),
  test: {
    percent: checked(hasTest, upTo(100, 'Enter a share of more than 0%.')),
    minutes: checked(hasTest, upTo(WAIT_MINUTES_MAX, 'Wait from 1 minute to 7 days.')),
  },
  schedule: {
    at: checked(
      ({ schedule }) => schedule.when === 'AT' || schedule.when === 'LOCAL',
      needed('Choose a date and a time.'),
    ),
    time: checked(repeats('DAY', 'WEEK', 'MONTH'), needed('Choose a time of day.')),
    weekdays: checked(repeats('WEEK'), needed('Choose at least one day.')),
    cron: checked(repeats('CRON'), needed('Enter a cron line.')),
  },
};

/** A refusal may name a variant's connection, where the form has one for all. */
export const formPath = (field: string) =>
  field
    .replace(/^variants\.\d+\.(?=provider|connection)/, '')
    .replace('test.seconds', 'test.minutes');

/** Nothing for "now", and while a part is missing. */
export function scheduleInput(schedule: BroadcastValues['schedule']) {
  const { when, at, localTime } = schedule;
  if (when === 'NOW') return null;
  if (when !== 'SERIES') return at ? { at, localTime: when === 'LOCAL' } : null;
  const cron = cronOf(schedule);
  return cron ? { cron, localTime } : null;
}

export function createInput(values: BroadcastValues, stored?: BroadcastValues) {
  const { name, description, audience, provider, connection, test } = values;
  const keepsRoute = stored?.provider === provider && stored.connection === connection;

  return {
    name,
    description,
    audience: audience ?? '',
    topic: values.topic,
    variants: inOrder(values.variants).map(({ detail, route }) => ({
      ...((keepsRoute && route) || { provider, connection }),
      detail: withoutBlanks(detail),
    })),
    test: hasTest(values)
      ? { percent: Number(test.percent), seconds: Number(test.minutes) * 60, by: test.by }
      : null,
    schedule: scheduleInput(values.schedule),
  } satisfies Schema<'CreateBroadcastInput'>;
}

/** Only what was changed. The form would spell some of the rest in its own way. */
export function updateInput(
  values: BroadcastValues,
  stored: BroadcastValues,
): Schema<'UpdateBroadcastInput'> {
  const before: Record<string, unknown> = createInput(stored, stored);
  const after = Object.entries(createInput(values, stored));
  return Object.fromEntries(after.filter(([field, value]) => !isSame(value, before[field])));
}
