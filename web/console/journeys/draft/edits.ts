// Changes to the shape of a draft's tree.
import { type Draft, flattened, type Limb, placedSteps, treeOf } from './draft.ts';
import type { Step } from './step.ts';

/** A gap between steps. Without a `fork`, it is in no path. */
export interface Place {
  readonly fork?: string;
  readonly path: number;
  readonly index: number;
}

/** A step that keeps its id keeps its counts, so an id is never used twice. */
export function newStepId({ kind }: Step): string {
  const [random = 0] = crypto.getRandomValues(new Uint32Array(1));
  return `${kind}-${random.toString(36)}`;
}

function withTree(draft: Draft, tree: readonly Limb[]): Draft {
  const idsOf = (limbs: readonly Limb[] = []) => limbs.map(({ id }) => id);
  const steps = flattened(tree).map(({ id, step, paths }) => [
    id,
    { ...step, paths: step.paths.map((path, index) => ({ ...path, steps: idsOf(paths[index]) })) },
  ]);
  return { ...draft, order: idsOf(tree), steps: Object.fromEntries(steps) };
}

function changeAt(draft: Draft, place: Place, change: (limbs: readonly Limb[]) => Limb[]): Draft {
  const visit = (limbs: readonly Limb[], fork?: string, path = 0): Limb[] =>
    fork === place.fork && path === place.path
      ? change(limbs)
      : limbs.map((limb) => ({
          ...limb,
          paths: limb.paths.map((inner, index) => visit(inner, limb.id, index)),
        }));
  return withTree(draft, visit(treeOf(draft)));
}

/** Where a step is, and the steps of that path. */
export function find(draft: Draft, id: string): { place: Place; row: readonly Limb[] } {
  const rows = placedSteps(draft).flatMap((fork) =>
    fork.paths.map((row, path) => ({ fork: fork.id, path, row })),
  );
  const has = (limb: Limb) => limb.id === id;
  const { row, ...place } = rows.find((each) => each.row.some(has)) ?? {
    path: 0,
    row: treeOf(draft),
  };
  return { place: { ...place, index: row.findIndex(has) }, row };
}

export function withStep(draft: Draft, place: Place, id: string, step: Step): Draft {
  const limb = { id, step, paths: step.paths.map(() => []) };
  return changeAt(draft, place, (limbs) => limbs.toSpliced(place.index, 0, limb));
}

/** The steps of its paths go with it. */
export function withoutStep(draft: Draft, id: string): Draft {
  const { place } = find(draft, id);
  return changeAt(draft, place, (limbs) => limbs.toSpliced(place.index, 1));
}

export function withoutPath(draft: Draft, fork: string, path: number): Draft {
  const { place } = find(draft, fork);
  const cut = ({ id, step, paths }: Limb) => ({
    id,
    step: { ...step, paths: step.paths.toSpliced(path, 1) },
    paths: paths.toSpliced(path, 1),
  });
  return changeAt(draft, place, (limbs) =>
    limbs.map((limb) => (limb.id === fork ? cut(limb) : limb)),
  );
}

/** Swaps a step with its neighbour, if it has one on that side. */
export function withStepMoved(draft: Draft, id: string, by: -1 | 1): Draft {
  const { place, row } = find(draft, id);
  const [limb, other] = [row[place.index], row[place.index + by]];
  if (!limb || !other) return draft;
  return changeAt(draft, place, (limbs) =>
    limbs.with(place.index, other).with(place.index + by, limb),
  );
}

/** The copy comes right after it. A wait for one of the copied messages waits for its copy. */
export function withStepCopied(draft: Draft, id: string): Draft {
  const { place, row } = find(draft, id);
  const original = row.slice(place.index, place.index + 1);
  const ids = new Map(flattened(original).map((limb) => [limb.id, newStepId(limb.step)]));

  function copyOf(step: Step): Step {
    if (step.kind === 'send' && step.name) return { ...step, name: `${step.name} (copy)` };
    if (step.kind !== 'waitFor') return step;
    const { match } = step;
    return { ...step, match: { ...match, step: ids.get(match.step ?? '') ?? match.step } };
  }
  const copy = (limb: Limb): Limb => ({
    id: ids.get(limb.id) ?? limb.id,
    step: copyOf(limb.step),
    paths: limb.paths.map((path) => path.map(copy)),
  });
  return changeAt(draft, place, (limbs) =>
    limbs.toSpliced(place.index + 1, 0, ...original.map(copy)),
  );
}

/** The steps that a run can have come to before this one. */
export function stepsBefore(draft: Draft, id: string): Limb[] {
  const { place, row } = find(draft, id);
  const above = place.fork === undefined ? [] : stepsBefore(draft, place.fork);
  return [...above, ...flattened(row.slice(0, place.index))];
}
