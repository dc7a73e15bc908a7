import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { DeletedList } from '../../ui/deleted-list.tsx';
import { useCampaign } from '../campaign.ts';

const RestoreStage = graphql(`
  mutation RestoreStage($id: ID!) { restoreStage(id: $id) { id } }
`);

export function DeletedStages() {
  const { deletedStages } = useCampaign().campaign;
  return (
    <DeletedList
      noun="stage"
      among={deletedStages}
      restore={(id) => mutate(RestoreStage, { id })}
    />
  );
}
