// Objects refer to each other across kinds and in any order, so a step that is refused is tried
// again after the others.
import { after, type Command, type Context } from '../catalog/context.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { Refusal } from '../common/refusal.ts';

export interface Step {
  /** Of the manifest that it is for. */
  readonly path: string;
  readonly command: Command;
}

interface Failure extends Step {
  readonly refusal: Refusal;
}

/** When no step gets any further, each of `remedies` in turn may add what they wait for. */
export function inAnyOrder(steps: readonly Step[], remedies: readonly Command[] = []): Command {
  return (start) => {
    const events: ConfigEvent[] = [];
    let context: Context = start;
    const run = (command: Command) => {
      const made = command(context);
      events.push(...made);
      context = after(context, made);
    };
    const helps = (command: Command) => {
      const count = events.length;
      return !failureOf({ path: '', command }, run) && events.length > count;
    };

    for (let pending = steps; pending.length > 0; ) {
      const failures = pending.flatMap((step) => failureOf(step, run) ?? []);
      const isStuck = failures.length === pending.length && !remedies.some(helps);
      if (isStuck) throw rootCause(failures);
      pending = failures;
    }
    return events;
  };
}

function failureOf(step: Step, run: (command: Command) => void): Failure | undefined {
  try {
    run(step.command);
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return { ...step, refusal: error };
    throw error;
  }
}

/** A step that only misses what another could not make is not the one to mend. */
function rootCause(failures: readonly Failure[]): Refusal {
  const waitsForAnother = ({ refusal: { facts } }: Failure) =>
    facts.code === 'NOT_FOUND' && failures.some(({ path }) => path.endsWith(`/${facts.id}`));
  const [{ path, refusal }] = [
    ...failures.filter((each) => !waitsForAnother(each)),
    ...failures,
  ] as [Failure];
  return inFile(path, refusal);
}

/** The refusal, naming the file and the field in it. */
export function inFile(path: string, { message, facts }: Refusal): Refusal {
  const field = 'field' in facts && facts.field !== 'id' && facts.field;
  return new Refusal(`${path}${field ? `, at ${field}` : ''}: ${message}`, facts);
}
