import { Box, TextInput } from '@mantine/core';
import { useNavigate, useSearchParams } from 'react-router';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { EditorForm } from '../../forms/editor-form.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { RowList } from '../../forms/row-list.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { Page } from '../../ui/page.tsx';
import { Section } from '../../ui/section.tsx';
import { CAMPAIGNS_CRUMB } from '../campaigns-page.tsx';
import {
  CAMPAIGN_CHECKS,
  CampaignBasics,
  CampaignLimits,
  campaignInput,
  campaignValues,
} from './campaign-fields.tsx';

const CreateCampaign = graphql(`
  mutation CreateCampaign($input: CreateCampaignInput!) { createCampaign(input: $input) { id } }
`);

const BLANK_STAGE = { name: '', conversionAudience: null };

/** `?audience=ID` chooses the audience. */
export default function NewCampaignScreen() {
  const navigate = useNavigate();
  const [search] = useSearchParams();
  const editor = useEditor({
    values: {
      ...campaignValues(),
      audience: search.get('audience'),
      stages: [{ ...BLANK_STAGE, name: 'First stage' }],
    },
    validate: { ...CAMPAIGN_CHECKS, stages: { name: NAME_NEEDED } },
    save: (values) =>
      mutate(CreateCampaign, { input: { ...campaignInput(values), stages: values.stages } }),
    onSaved: ({ createCampaign }) => navigate(`/campaigns/${createCampaign.id}`),
  });
  const { form } = editor;

  return (
    <Page
      title="New campaign"
      crumbs={[CAMPAIGNS_CRUMB]}
      description="It reaches nobody until you publish an experience in it."
    >
      <Box maw={800}>
        <EditorForm editor={editor} submitLabel="Create campaign">
          <CampaignBasics form={form} />
          <Section
            title="Stages"
            description="The steps of the campaign, each with the audience that people join when they convert in it."
          >
            <RowList form={form} path="stages" noun="stage" blank={BLANK_STAGE}>
              {(row, index) => (
                <>
                  <TextInput
                    aria-label={`Name of stage ${index + 1}`}
                    placeholder="Name"
                    flex={1}
                    {...form.getInputProps(`${row}.name`)}
                  />
                  <AudienceSelect
                    aria-label={`Conversion of stage ${index + 1}`}
                    placeholder="Converts on joining… (optional)"
                    clearable
                    flex={1}
                    {...form.getInputProps(`${row}.conversionAudience`)}
                  />
                </>
              )}
            </RowList>
          </Section>
          <CampaignLimits form={form} />
        </EditorForm>
      </Box>
    </Page>
  );
}
