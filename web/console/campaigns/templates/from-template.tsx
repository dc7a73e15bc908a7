import { TextInput } from '@mantine/core';
import { useNavigate } from 'react-router';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { StageSelect } from '../../experiences/stage-select.tsx';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { CAMPAIGN_CHECKS } from '../form/campaign-fields.tsx';
import type { Template } from './templates.ts';

const CopyCampaign = graphql(`
  mutation CopyCampaign($template: ID!, $overrides: UpdateCampaignInput!) {
    copy: createCampaignFromTemplate(template: $template, overrides: $overrides) { id }
  }
`);

const CopyExperience = graphql(`
  mutation CopyExperience($template: ID!, $overrides: ExperienceOverridesInput!) {
    copy: createExperienceFromTemplate(template: $template, overrides: $overrides) { id }
  }
`);

interface FromTemplateProps {
  template: Template;
  onClose(): void;
}

export function CampaignFromTemplate({ template, onClose }: FromTemplateProps) {
  const navigate = useNavigate();
  const editor = useEditor({
    values: { name: template.name, audience: (template.content as { audience: string }).audience },
    validate: CAMPAIGN_CHECKS,
    save: (overrides) => mutate(CopyCampaign, { template: template.id, overrides }),
    onSaved: ({ copy }) => navigate(`/campaigns/${copy.id}`),
  });

  return (
    <EditorModal
      editor={editor}
      title="New campaign"
      submitLabel="Create"
      size="md"
      onClose={onClose}
    >
      <TextInput label="Name" data-autofocus {...editor.form.getInputProps('name')} />
      <AudienceSelect label="Audience" {...editor.form.getInputProps('audience')} />
    </EditorModal>
  );
}

export function ExperienceFromTemplate({ template, onClose }: FromTemplateProps) {
  const navigate = useNavigate();
  const editor = useEditor({
    values: { name: template.name, stage: null },
    validate: { name: NAME_NEEDED },
    save: (overrides) => mutate(CopyExperience, { template: template.id, overrides }),
    onSaved: ({ copy }) => navigate(`/experiences/${copy.id}`),
  });

  return (
    <EditorModal
      editor={editor}
      title="New experience"
      submitLabel="Create"
      size="md"
      onClose={onClose}
    >
      <TextInput label="Name" data-autofocus {...editor.form.getInputProps('name')} />
      <StageSelect {...editor.form.getInputProps('stage')} />
    </EditorModal>
  );
}
