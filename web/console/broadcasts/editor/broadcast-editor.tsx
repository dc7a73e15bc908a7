import { Alert, SegmentedControl, Textarea, TextInput } from '@mantine/core';
import { Lock } from 'lucide-react';
import { useState } from 'react';
import { ChannelFields } from '../../experiences/editor/channel-fields.tsx';
import { BesidePreview } from '../../experiences/preview/beside-preview.tsx';
import { Preview } from '../../experiences/preview/preview.tsx';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { EditorForm } from '../../forms/editor-form.tsx';
import { MessageScope } from '../../forms/personal/scope.ts';
import type { Editor } from '../../forms/use-editor.ts';
import { ConnectionAlert } from '../../integrations/connections/connection-status.tsx';
import { type Integrations, providerOf } from '../../integrations/providers.ts';
import { Can } from '../../session/roles.tsx';
import { TopicSelect } from '../../settings/topics/topic-select.tsx';
import { Section } from '../../ui/section.tsx';
import { type Broadcast, LETTERS } from '../broadcast.ts';
import { locksOf } from './locks.ts';
import { ScheduleFields } from './schedule-fields.tsx';
import { TestFields } from './test-fields.tsx';
import { type BroadcastValues, blankVariants, inOrder } from './values.ts';
import { VariantFields } from './variant-fields.tsx';

const CONTENT = { field: 'variants', blank: blankVariants };

interface BroadcastEditorProps {
  editor: Editor<BroadcastValues>;
  integrations: Integrations;
  /** Absent while it is new. */
  broadcast?: Broadcast;
}

export function BroadcastEditor({ editor, integrations, broadcast }: BroadcastEditorProps) {
  const { form } = editor;
  const locks = locksOf(broadcast);
  const isLocked = locks.plan !== undefined;
  const provider = providerOf(integrations, form.values.provider);
  const variants = inOrder(form.values.variants);
  const [chosen, setChosen] = useState(0);
  const shown = Math.min(chosen, variants.length - 1);

  const preview = (
    <Preview
      values={{ ...form.values, detail: variants[shown]?.detail ?? {} }}
      integrations={integrations}
      // A variant that is not saved yet keeps the button, which then asks for a save.
      saved={broadcast?.experiences[shown] ?? broadcast?.experiences[0]}
    >
      {variants.length > 1 && (
        <SegmentedControl
          aria-label="Variant"
          size="xs"
          mx="lg"
          data={variants.map((_, index) => ({ value: String(index), label: LETTERS[index] }))}
          value={String(shown)}
          onChange={(index) => setChosen(Number(index))}
        />
      )}
    </Preview>
  );
  return (
    <BesidePreview preview={preview}>
      <EditorForm editor={editor} submitLabel={broadcast ? 'Save' : 'Save draft'}>
        {isLocked && (
          <Can>
            <Alert color="gray" icon={<Lock size={18} />} role="note">
              {locks.plan}
            </Alert>
          </Can>
        )}
        <Section title="Basics">
          <TextInput label="Name" {...form.getInputProps('name')} />
          <AudienceSelect
            label="Audience"
            placeholder="Choose one"
            description={
              broadcast?.followsUp
                ? `Only those in it who got “${broadcast.followsUp.name}”, and have neither opened nor clicked it.`
                : 'It goes to whoever is in it when the sending begins.'
            }
            disabled={isLocked}
            current={broadcast?.audience}
            {...form.getInputProps('audience')}
          />
          <TopicSelect disabled={isLocked} {...form.getInputProps('topic')} />
          <ChannelFields
            form={form}
            integrations={integrations}
            modes={['send']}
            content={CONTENT}
            channel={locks.channel}
          />
          {!broadcast?.trouble && <ConnectionAlert id={form.values.connection} />}
        </Section>
        <MessageScope value={{ audience: form.values.audience }}>
          <VariantFields
            form={form}
            provider={provider}
            isLocked={locks.shape}
            onEnter={setChosen}
          />
        </MessageScope>
        {variants.length > 1 && (
          <TestFields form={form} isMail={provider?.channel === 'email'} isLocked={isLocked} />
        )}
        <ScheduleFields form={form} locks={locks} />
        <Section title="Notes">
          <Textarea
            aria-label="Notes"
            placeholder="Only your team sees these"
            {...form.getInputProps('description')}
          />
        </Section>
      </EditorForm>
    </BesidePreview>
  );
}
