import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { request } from '../api/request.ts';
import { attempt } from '../ui/action.ts';
import { confirmThen } from '../ui/confirm.tsx';
import { LossList } from '../ui/loss-list.tsx';

const Losses = graphql(`
  query Losses($kind: CampaignPart!, $id: ID!) {
    previewDeletion(kind: $kind, id: $id) { kind id name effect }
  }
`);

const KINDS = {
  CAMPAIGN: {
    done: 'Campaign deleted',
    mutation: graphql(`
      mutation DeleteCampaign($id: ID!, $expected: [ExpectedLoss!]) {
        deleted: deleteCampaign(id: $id, expected: $expected) { id }
      }
    `),
    note: 'You can restore it from the list of campaigns.',
  },
  STAGE: {
    done: 'Stage deleted',
    mutation: graphql(`
      mutation DeleteStage($id: ID!, $expected: [ExpectedLoss!]) {
        deleted: deleteStage(id: $id, expected: $expected) { id }
      }
    `),
    note: 'Its people may pass to another stage. You can restore it from under the board.',
  },
  EXPERIENCE: {
    done: 'Experience deleted',
    mutation: graphql(`
      mutation DeleteExperience($id: ID!, $expected: [ExpectedLoss!]) {
        deleted: deleteExperience(id: $id, expected: $expected) { id }
      }
    `),
    note: 'It reaches nobody from then on, not even those who are waiting for it. You can restore it from the list of experiences.',
  },
};

/** Lists all that will go, and deletes no more than that. */
export function askToDelete(kind: keyof typeof KINDS, { id, name }: { id: string; name: string }) {
  const { mutation, note, done } = KINDS[kind];

  return attempt(async () => {
    const { previewDeletion: losses } = await request(Losses, { kind, id });
    const expected = losses.map((loss) => ({ id: loss.id, effect: loss.effect }));
    const message = <LossList losses={losses.filter((loss) => loss.id !== id)} note={note} />;
    const title = `Delete the ${kind.toLowerCase()} “${name}”?`;
    await confirmThen(
      { title, message, action: 'Delete' },
      () => mutate(mutation, { id, expected }),
      done,
    );
  });
}
