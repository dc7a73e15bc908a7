import { Code, Textarea, TextInput } from '@mantine/core';
import { ChannelFields } from '../experiences/editor/channel-fields.tsx';
import { MessageFields } from '../experiences/editor/message-fields.tsx';
import type { ExperienceValues } from '../experiences/editor/values.ts';
import type { Experience } from '../experiences/experience.ts';
import { BesidePreview } from '../experiences/preview/beside-preview.tsx';
import { Preview } from '../experiences/preview/preview.tsx';
import { EditorForm } from '../forms/editor-form.tsx';
import { MessageScope } from '../forms/personal/scope.ts';
import { callValues } from '../forms/personal/values.ts';
import type { Editor } from '../forms/use-editor.ts';
import { ConnectionAlert } from '../integrations/connections/connection-status.tsx';
import { type Integrations, providerOf } from '../integrations/providers.ts';
import { Section } from '../ui/section.tsx';
import type { SampleData } from './sample-data.ts';

interface MessageEditorProps {
  editor: Editor<ExperienceValues>;
  integrations: Integrations;
  sample: SampleData;
  /** Absent while it is new. */
  message?: Experience;
}

export function MessageEditor({ editor, integrations, sample, message }: MessageEditorProps) {
  const { form } = editor;

  const preview = (
    <>
      <SampleField sample={sample} />
      <Preview
        values={form.values}
        integrations={integrations}
        saved={message}
        data={sample.data}
      />
    </>
  );
  return (
    <BesidePreview preview={preview}>
      <EditorForm editor={editor} needs="edit" submitLabel={message ? 'Save' : 'Create'}>
        <Section title="Basics">
          <TextInput label="Name" {...form.getInputProps('name')} />
          <ChannelFields
            form={form}
            integrations={integrations}
            channel={message?.vehicle.channel}
            modes={['send']}
          />
          {!message?.trouble && <ConnectionAlert id={form.values.connection} />}
          <Textarea
            label="Notes"
            placeholder="Only your team sees these"
            {...form.getInputProps('description')}
          />
        </Section>
        <MessageScope
          value={{ transactional: true, data: sample.data, values: callValues(sample.data) }}
        >
          <MessageFields form={form} provider={providerOf(integrations, form.values.provider)} />
        </MessageScope>
      </EditorForm>
    </BesidePreview>
  );
}

function SampleField({ sample }: { sample: SampleData }) {
  return (
    <Section
      title="Sample data"
      description={
        <>
          It stands in for a call's data in the preview and in a test, and is not saved. Write{' '}
          <Code>{'{{ data.orderId }}'}</Code> to use a value.
        </>
      }
    >
      <Textarea
        aria-label="Sample data"
        rows={4}
        resize="vertical"
        spellCheck={false}
        styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
        value={sample.text}
        error={sample.problem}
        onChange={({ target }) => sample.type(target.value)}
      />
    </Section>
  );
}
