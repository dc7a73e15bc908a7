import { Textarea, TextInput } from '@mantine/core';
import { EditorForm } from '../../forms/editor-form.tsx';
import { NAME_NEEDED, needed } from '../../forms/fields.ts';
import { MessageScope } from '../../forms/personal/scope.ts';
import type { Editor } from '../../forms/use-editor.ts';
import { ConnectionAlert } from '../../integrations/connections/connection-status.tsx';
import { type Integrations, providerOf, useIntegrations } from '../../integrations/providers.ts';
import { Section } from '../../ui/section.tsx';
import { Loaded } from '../../ui/states.tsx';
import type { Experience } from '../experience.ts';
import { BesidePreview } from '../preview/beside-preview.tsx';
import { Preview } from '../preview/preview.tsx';
import { StageSelect } from '../stage-select.tsx';
import { ChannelFields } from './channel-fields.tsx';
import { LearningFields } from './learning-fields.tsx';
import { MessageFields } from './message-fields.tsx';
import { TargetingFields } from './targeting-fields.tsx';
import type { ExperienceValues } from './values.ts';
import { WIDGET_CHECKS } from './widget-checks.ts';
import { WidgetFields } from './widget-fields.tsx';
import { WidgetLook } from './widget-look.tsx';
import { WidgetTiming } from './widget-timing.tsx';

export const EXPERIENCE_CHECKS = {
  name: NAME_NEEDED,
  detail: WIDGET_CHECKS,
  pages: { value: needed('Enter an address, or remove this rule.') },
};

interface ExperienceEditorProps {
  editor: Editor<ExperienceValues>;
  /** Absent while it is new. */
  experience?: Experience;
}

export function ExperienceEditor(props: ExperienceEditorProps) {
  const { editor, experience } = props;

  return (
    <Loaded query={useIntegrations()}>
      {(integrations) => (
        <BesidePreview
          preview={
            <Preview values={editor.form.values} integrations={integrations} saved={experience} />
          }
        >
          <EditorForm editor={editor} submitLabel={experience ? 'Save' : 'Save draft'}>
            <Fields {...props} integrations={integrations} />
          </EditorForm>
        </BesidePreview>
      )}
    </Loaded>
  );
}

function Fields({
  editor: { form },
  experience,
  integrations,
}: ExperienceEditorProps & { integrations: Integrations }) {
  const isWidget = form.values.mode === 'show';

  return (
    <>
      <Section title="Basics">
        <TextInput label="Name" {...form.getInputProps('name')} />
        {!experience && <StageSelect {...form.getInputProps('stage')} />}
        <ChannelFields
          form={form}
          integrations={integrations}
          lock={experience?.status === 'PUBLISHED' && 'Unpublish it to change this.'}
        />
        {!experience?.trouble && <ConnectionAlert id={form.values.connection} />}
      </Section>
      {isWidget ? (
        <>
          <WidgetFields form={form} />
          <WidgetLook form={form} />
          <WidgetTiming form={form} />
        </>
      ) : (
        <MessageScope value={{ audience: form.values.audience }}>
          <MessageFields form={form} provider={providerOf(integrations, form.values.provider)} />
        </MessageScope>
      )}
      <TargetingFields form={form} experience={experience} />
      <Section title="Learning and notes">
        {form.values.mode !== 'sync' && <LearningFields form={form} />}
        <Textarea
          label="Notes"
          placeholder="Only your team sees these"
          {...form.getInputProps('description')}
        />
      </Section>
    </>
  );
}
