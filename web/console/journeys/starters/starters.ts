import { useNavigate } from 'react-router';
import { mutate } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';

export const Starters = graphql(`
  query Starters($connection: ID) {
    journeyStarters(connection: $connection) {
      id name description needs canSend
      questions { key label help suggestion choices { value label } }
    }
  }
`);

const CreateFromStarter = graphql(`
  mutation CreateFromStarter($starter: ID!, $answers: StarterAnswersInput) {
    journey: createJourneyFromStarter(starter: $starter, answers: $answers) { id }
  }
`);

export type Starter = ResultOf<typeof Starters>['journeyStarters'][number];

export async function createDraft({ id }: Starter, answers: Record<string, string> = {}) {
  return (await mutate(CreateFromStarter, { starter: id, answers })).journey;
}

export function useOpenDraft() {
  const navigate = useNavigate();
  return ({ id }: { id: string }) => navigate(`/journeys/${id}`, { replace: true });
}
