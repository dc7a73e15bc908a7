import { graphql, type ResultOf } from '../../api/graphql.ts';
import { RunCause } from '../../people/profile/run-path.tsx';
import { NamedPerson } from '../../ui/person-cell.tsx';
import { Counts } from '../journey.ts';

export const RehearsalDetail = graphql(
  `
    fragment RehearsalDetail on Rehearsal {
      id status error from to peopleDone peopleTotal draft messages
      counts { ...Counts }
      messagesByDay { day count }
      outcomes { stepId outcome code count }
      samples {
        ending
        profile { ...NamedPerson }
        trigger { ...RunCause }
        steps {
          stepId name kind at until leftAt pathName why
          send: message { status channel subject reason content }
        }
      }
    }
  `,
  [Counts, NamedPerson, RunCause],
);

export type Rehearsal = ResultOf<typeof RehearsalDetail>;

export function countOutcome(
  { outcomes }: Rehearsal,
  wanted: Rehearsal['outcomes'][number]['outcome'],
  step?: string,
): number {
  return outcomes
    .filter(({ outcome, stepId }) => outcome === wanted && stepId === (step ?? stepId))
    .reduce((sum, { count }) => sum + count, 0);
}
