import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { moveExperience } from '../../experiences/actions.ts';
import { confirm } from '../../ui/confirm.tsx';
import { idsAfterMove, usePendingOrder } from '../../ui/order.ts';
import { type Stage, useCampaign } from '../campaign.ts';
import { prioritize } from '../priorities.ts';

const ReorderStages = graphql(`
  mutation ReorderStages($campaign: ID!, $ids: [ID!]!) {
    reorderStages(campaign: $campaign, ids: $ids) { id }
  }
`);

export interface BoardStage extends Stage {
  /** Whether its experiences all have the same priority. */
  readonly isLevel: boolean;
}

/** The place in a stage where an experience can be dropped. */
export const slotOf = (stage: Stage) => `${stage.id}:slot`;

/** The stages and their experiences in the order shown, and what dropping one on another does. */
export function useBoard() {
  const { campaign, byPriority, weightOf } = useCampaign();
  const { sorted, reorder } = usePendingOrder();

  const stages = sorted(campaign.stages).map(
    (stage): BoardStage => ({
      ...stage,
      experiences: sorted(byPriority(stage.experiences)),
      isLevel: new Set(stage.experiences.map(weightOf)).size <= 1,
    }),
  );

  const stageHolding = (id: string) =>
    stages.find(
      (stage) => slotOf(stage) === id || stage.experiences.some((each) => each.id === id),
    );

  function moveStage(id: string, targetId: string) {
    const ids = idsAfterMove(stages, id, targetId);
    void reorder(ids, async () => {
      const isSure = !stages.some(isPublished) || (await confirmReorder());
      if (isSure) await mutate(ReorderStages, { campaign: campaign.id, ids });
    });
  }

  function rank(stage: BoardStage, id: string, targetId: string) {
    const ids = idsAfterMove(stage.experiences, id, targetId);
    void reorder(ids, async () => {
      const isSure = !(stage.isLevel && isPublished(stage)) || (await confirmRanking());
      if (isSure) await prioritize(stage.id, ids);
    });
  }

  function move(id: string, targetId: string) {
    const from = stageHolding(id);
    const to = stageHolding(targetId);
    const experience = from?.experiences.find((each) => each.id === id);

    if (!experience) moveStage(id, targetId);
    else if (to && to !== from) void moveExperience(experience, to);
    else if (to && targetId !== slotOf(to)) rank(to, id, targetId);
  }

  return { campaign, stages, move };
}

const isPublished = ({ experiences }: Stage) =>
  experiences.some(({ status }) => status === 'PUBLISHED');

const confirmReorder = () =>
  confirm({
    title: 'Reorder a live campaign?',
    message: 'The order of the stages decides who is in each, so people may change stage at once.',
    action: 'Reorder',
  });

const confirmRanking = () =>
  confirm({
    title: 'Give these experiences a fixed order?',
    message:
      'They have equal priority now, so Baton tries each and favours the one that converts best. ' +
      'With a fixed order, the top one always goes first.',
    action: 'Fix the order',
  });

export interface StageProps {
  stage: BoardStage;
  among: readonly BoardStage[];
  campaignId: string;
  onMove(id: string, targetId: string): void;
}
