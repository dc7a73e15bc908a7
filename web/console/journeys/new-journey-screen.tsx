import { Box, TextInput } from '@mantine/core';
import { useNavigate } from 'react-router';
import { mutate } from '../api/data.ts';
import { EditorForm } from '../forms/editor-form.tsx';
import { NAME_NEEDED } from '../forms/fields.ts';
import { useEditor } from '../forms/use-editor.ts';
import { Page } from '../ui/page.tsx';
import { Section } from '../ui/section.tsx';
import { CreateJourney } from './actions.tsx';
import { triggerGaps } from './draft/gaps.ts';
import { triggerInput, triggerValues } from './draft/trigger.ts';
import { TriggerFields } from './fields/trigger-fields.tsx';
import { JOURNEYS_CRUMB } from './journey.ts';
import { StarterGallery } from './starters/starter-gallery.tsx';

const BLANK = { name: '', trigger: triggerValues(), key: null as string | null };

export default function NewJourneyScreen() {
  return (
    <Page
      title="New journey"
      crumbs={[JOURNEYS_CRUMB]}
      description="It starts as a draft. You can rehearse it on your history before anyone gets it."
    >
      <StarterGallery />
      <FromScratch />
    </Page>
  );
}

function FromScratch() {
  const navigate = useNavigate();
  const editor = useEditor({
    values: BLANK,
    validate: ({ name, trigger }) => ({
      name: NAME_NEEDED(name),
      ...Object.fromEntries(triggerGaps(trigger)),
    }),
    save: ({ name, trigger, key }) =>
      mutate(CreateJourney, {
        input: {
          name,
          trigger: triggerInput(trigger),
          key: trigger.kind === 'event' ? key : null,
          steps: [],
        },
      }),
    onSaved: ({ createJourney }) => navigate(`/journeys/${createJourney.id}`, { replace: true }),
  });

  return (
    <Box maw={640}>
      <Section title="Start from scratch" description="Say what starts it, then draw its steps.">
        <EditorForm editor={editor} submitLabel="Create journey" isInline>
          <TextInput label="Name" {...editor.form.getInputProps('name')} />
          <TriggerFields form={editor.form} />
        </EditorForm>
      </Section>
    </Box>
  );
}
