import { TextInput } from '@mantine/core';
import { useParams } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { CampaignQuery } from '../campaign.ts';

const CreateStage = graphql(`
  mutation CreateStage($campaign: ID!, $input: StageInput!) {
    createStage(campaign: $campaign, input: $input) { id }
  }
`);

const UpdateStage = graphql(`
  mutation UpdateStage($id: ID!, $input: UpdateStageInput!, $version: Int) {
    updateStage(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

interface StageDialogProps {
  campaignId: string;
  /** Without it, the dialog adds a stage. */
  stageId?: string;
  onClose(): void;
}

export function StageDialog({ campaignId, stageId, onClose }: StageDialogProps) {
  const { id = campaignId } = useParams();
  const stage = useData(CampaignQuery, { id }).data?.campaign?.stages.find(
    (each) => each.id === stageId,
  );

  const editor = useEditor({
    values: {
      name: stage?.name ?? '',
      audience: stage?.audience?.id ?? null,
      conversionAudience: stage?.conversionAudience?.id ?? null,
    },
    validate: { name: NAME_NEEDED },
    save: (input): Promise<unknown> =>
      stageId
        ? mutate(UpdateStage, { id: stageId, input, version: stage?.version })
        : mutate(CreateStage, { campaign: campaignId, input }),
    onSaved: onClose,
  });
  const { form } = editor;

  return (
    <EditorModal
      editor={editor}
      title={stageId ? 'Edit stage' : 'Add a stage'}
      size="md"
      onClose={onClose}
    >
      <TextInput label="Name" data-autofocus {...form.getInputProps('name')} />
      <AudienceSelect
        label="Only for"
        placeholder="Anyone in the campaign"
        clearable
        current={stage?.audience}
        {...form.getInputProps('audience')}
      />
      <AudienceSelect
        label="People convert by joining"
        placeholder="No audience"
        description="A conversion on one of the stage's experiences always counts."
        clearable
        current={stage?.conversionAudience}
        {...form.getInputProps('conversionAudience')}
      />
    </EditorModal>
  );
}
