import { Grid, Text } from '@mantine/core';
import { useNavigate } from 'react-router';
import { EditorForm } from '../../forms/editor-form.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import type { Audience } from '../audience.ts';
import { type Definition, isBlank, NO_RULES } from '../rules/definition.ts';
import { DefinitionEditor } from './definition-editor.tsx';
import { AccessFields, detailsValues, NameFields, questionPastExpiry } from './details-fields.tsx';
import { PreviewPanel } from './preview-panel.tsx';
import { usePreview } from './use-preview.ts';

export type BuilderValues = ReturnType<typeof detailsValues> & { rules: Definition };

export function definitionOf(audience?: Audience): Definition {
  return audience?.rules ?? audience?.filter ?? NO_RULES;
}

interface BuilderProps {
  audience?: Audience;
  /** Answers with the audience's id. */
  save(values: BuilderValues): Promise<string>;
}

export function Builder({ audience, save }: BuilderProps) {
  const navigate = useNavigate();
  const editor = useEditor<BuilderValues, string>({
    values: { ...detailsValues(audience), rules: definitionOf(audience) },
    async save(values) {
      await questionPastExpiry(values.expiresAt, audience);
      return save(values);
    },
    done: 'Audience saved',
    onSaved: (id) => navigate(`/audiences/${id}`),
  });
  const { form } = editor;
  const { name, rules } = form.values;
  const preview = usePreview(rules);

  const hasRules = !audience?.lookalike;
  const lacking = [!name.trim() && 'a name', hasRules && isBlank(rules) && 'a rule'].filter(
    Boolean,
  );
  const note = lacking.length > 0 && (
    <Text c="dimmed">It needs {lacking.join(' and ')} before it can be saved.</Text>
  );

  return (
    <Grid gap="lg">
      <Grid.Col span={{ base: 12, md: 8 }}>
        <EditorForm editor={editor} isReady={lacking.length === 0} note={note}>
          <NameFields form={form} />
          {hasRules && (
            <DefinitionEditor
              audienceId={audience?.id}
              preview={preview}
              {...form.getInputProps('rules')}
              value={rules}
            />
          )}
          <AccessFields form={form} />
        </EditorForm>
      </Grid.Col>
      <Grid.Col span={{ base: 12, md: 4 }}>
        {hasRules && <PreviewPanel definition={rules} preview={preview} />}
      </Grid.Col>
    </Grid>
  );
}
