// A step as a form holds it. Its paths name their steps by id.
import type { Schema } from '../../api/graphql.ts';
import {
  type Definition,
  isBlank,
  NO_RULES,
  type RuleSets,
  rulesInput,
  withBlanks,
} from '../../audiences/rules/definition.ts';
import { type EventFilter, filterText, filterValues } from '../../events/event-filter.ts';
import { type Detail, savedDetail } from '../../experiences/editor/values.ts';
import { type Typed, withoutBlanks } from '../../forms/fields.ts';
import { isSame } from '../../forms/merge.ts';
import type { AddedRow, Kind } from '../../people/edit/values.ts';
import { labelOf } from '../../people/labels.ts';
import { type Awaited, awaitedInput, awaitedValues } from './trigger.ts';

export type StepInput = Schema<'StepInput'>;
type VehicleInput = Schema<'VehicleInput'>;

export interface Path {
  readonly steps: readonly string[];
  /** For a split. */
  readonly percent: Typed;
  /** For a branch, whose last path has neither. */
  readonly person: Definition;
  readonly event: EventFilter;
}

interface Kinds {
  send: {
    provider: string;
    mode: 'send';
    connection: string | null;
    detail: Detail;
    topic: string | null;
    transactional: boolean;
    /** It holds what the form has no field for. */
    saved: VehicleInput;
  };
  wait: { minutes: Typed; until: string; weekdays: string[] };
  waitFor: { match: Awaited; minutes: Typed };
  branch: object;
  split: object;
  update: {
    added: AddedRow[];
    fields: [];
    /** The channels whose consent it takes away. */
    optOuts: string[];
    /** The fields that hold objects, which only the API can write. */
    nested: Record<string, unknown>;
  };
  exit: object;
}

export type StepKind = keyof Kinds;
export type StepOf<K extends StepKind> = { kind: K; name: string; paths: Path[] } & Kinds[K];
export type Step = { [K in StepKind]: StepOf<K> }[StepKind];

export const BLANK_PATH: Path = { steps: [], percent: 0, person: NO_RULES, event: filterValues() };

const detailOf = ({ detail, detailOverride }: VehicleInput) =>
  savedDetail({ vehicle: { detail, detailOverride } });

function kindOfValue(value: unknown): Kind | undefined {
  if (value === null || typeof value === 'string') return 'TEXT';
  if (typeof value === 'number') return 'NUMBER';
  if (typeof value === 'boolean') return 'BOOLEAN';
  return Array.isArray(value) && value.every((item) => typeof item === 'string')
    ? 'SET'
    : undefined;
}

function updateValues({ consent, ...update }: { consent?: object }): Kinds['update'] {
  const entries = Object.entries<AddedRow['value'] | null>(update);
  const added = entries.flatMap(([name, value]) => {
    const kind = kindOfValue(value);
    return kind ? { name, typed: labelOf(name), kind, value: value ?? '' } : [];
  });
  const nested = Object.fromEntries(entries.filter(([, value]) => !kindOfValue(value)));
  return { added, fields: [], optOuts: Object.keys(consent ?? {}), nested };
}

/** `idsOf` takes in the steps of one of its paths. */
export function stepValues(
  input: Omit<StepInput, 'id'>,
  idsOf: (steps: readonly StepInput[]) => string[],
): Step {
  const { send, wait, waitFor, branch, split, update } = input;
  const common = { name: input.name ?? '', paths: [] };
  const path = (steps?: readonly StepInput[] | null) => ({
    ...BLANK_PATH,
    steps: idsOf(steps ?? []),
  });

  if (send) {
    const saved = send.vehicle;
    const transactional = send.transactional ?? false;
    const route = { provider: saved.provider, connection: saved.connection ?? null };
    const detail = detailOf(saved);
    return {
      ...common,
      ...route,
      kind: 'send',
      mode: 'send',
      detail,
      topic: send.topic ?? null,
      transactional,
      saved,
    };
  }
  if (wait) {
    const minutes = (wait.seconds ?? 0) / 60;
    const weekdays = wait.weekdays?.map(String) ?? [];
    return { ...common, kind: 'wait', minutes, until: wait.until ?? '', weekdays };
  }
  if (waitFor) {
    const match = awaitedValues(waitFor.match);
    const paths = [path(waitFor.then), path(waitFor.otherwise)];
    return { ...common, kind: 'waitFor', match, minutes: waitFor.seconds / 60, paths };
  }
  if (branch) {
    const cases = branch.cases.map(({ person, event, steps }) => ({
      ...path(steps),
      person: person?.filter ?? withBlanks((person as RuleSets | null) ?? NO_RULES),
      event: filterValues(event),
    }));
    return { ...common, kind: 'branch', paths: [...cases, path(branch.otherwise)] };
  }
  if (split) {
    const paths = split.map(({ percent, steps }) => ({ ...path(steps), percent }));
    return { ...common, kind: 'split', paths };
  }
  if (update) return { ...common, kind: 'update', ...updateValues(update) };
  return { ...common, kind: 'exit' };
}

function vehicleInput({ provider, connection, detail, saved }: Kinds['send']): VehicleInput {
  const kept = provider === saved.provider ? saved : { provider, providerChannel: 'send' };
  const isUntouched = kept === saved && isSame(detail, detailOf(saved));
  const content = isUntouched ? {} : { detail: withoutBlanks(detail), detailOverride: null };
  return { ...kept, connection, ...content };
}

const secondsOf = (minutes: Typed) => Math.round(Number(minutes) * 60);

/** The part of its input that says what kind it is. `inner` has the steps of each of its paths. */
export function kindInput(step: Step, inner: readonly StepInput[][]): Omit<StepInput, 'id'> {
  const { paths } = step;
  switch (step.kind) {
    case 'send':
      return {
        send: {
          vehicle: vehicleInput(step),
          ...(step.topic && !step.transactional && { topic: step.topic }),
          transactional: step.transactional,
        },
      };
    case 'wait': {
      const weekdays = step.weekdays.length > 0 ? step.weekdays.map(Number) : null;
      return { wait: { seconds: secondsOf(step.minutes), until: step.until || null, weekdays } };
    }
    case 'waitFor': {
      const [then, otherwise] = inner;
      const match = awaitedInput(step.match);
      return { waitFor: { match, seconds: secondsOf(step.minutes), then, otherwise } };
    }
    case 'branch': {
      const cases = paths.slice(0, -1).map((path, index) => ({
        person: isBlank(path.person) ? null : rulesInput(path.person),
        event: filterText(path.event),
        steps: inner[index] ?? [],
      }));
      return { branch: { cases, otherwise: inner.at(-1) } };
    }
    case 'split':
      return {
        split: paths.map(({ percent }, index) => ({
          percent: Number(percent),
          steps: inner[index] ?? [],
        })),
      };
    case 'update': {
      const fields = step.added.map(({ name, value }) => [
        name.trim(),
        value === '' ? null : value,
      ]);
      const refusals = step.optOuts.map((channel) => [channel, false]);
      if (refusals.length > 0) fields.push(['consent', Object.fromEntries(refusals)]);
      return { update: { ...step.nested, ...Object.fromEntries(fields) } };
    }
    case 'exit':
      return { exit: true };
  }
}
