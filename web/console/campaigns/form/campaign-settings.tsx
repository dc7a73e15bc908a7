import { Box } from '@mantine/core';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { EditorForm } from '../../forms/editor-form.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { LockedIfLive } from '../../session/in-effect.tsx';
import { useCampaign } from '../campaign.ts';
import {
  CAMPAIGN_CHECKS,
  CampaignBasics,
  CampaignLimits,
  campaignInput,
  campaignValues,
} from './campaign-fields.tsx';

const UpdateCampaign = graphql(`
  mutation UpdateCampaign($id: ID!, $input: UpdateCampaignInput!, $version: Int!) {
    updateCampaign(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

export default function CampaignSettings() {
  const { campaign } = useCampaign();
  const { id, version } = campaign;
  const editor = useEditor({
    values: campaignValues(campaign),
    validate: CAMPAIGN_CHECKS,
    save: (values) => mutate(UpdateCampaign, { id, version, input: campaignInput(values) }),
    done: 'Campaign saved',
  });

  return (
    <Box maw={800}>
      <LockedIfLive id={id}>
        <EditorForm editor={editor}>
          <CampaignBasics form={editor.form} campaign={campaign} />
          <CampaignLimits form={editor.form} />
        </EditorForm>
      </LockedIfLive>
    </Box>
  );
}
