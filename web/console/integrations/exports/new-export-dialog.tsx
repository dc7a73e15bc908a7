import { Select } from '@mantine/core';
import { useNavigate } from 'react-router';
import { mutate } from '../../api/data.ts';
import { graphql, type Schema } from '../../api/graphql.ts';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { ChoiceCards } from '../../forms/choice-cards.tsx';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { needed, withoutBlanks } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { TopicSelect } from '../../settings/topics/topic-select.tsx';
import { ConnectionAlert } from '../connections/connection-status.tsx';
import { ProviderFields } from '../provider-fields.tsx';
import { providerOf, useIntegrations } from '../providers.ts';
import { EXPORTS_TAB } from '../tabs.tsx';
import { PURPOSES } from './export.tsx';
import { MAPPING_CHECKS, type Mapping, MappingFields, mappingInput } from './mapping-fields.tsx';
import { choosesOptOuts, OptOutSelect } from './opt-out-select.tsx';

const CreateExport = graphql(`
  mutation CreateExport($input: CreateExportInput!) { createExport(input: $input) { id } }
`);

interface NewExportDialogProps {
  audience?: { id: string; name: string };
  onClose(): void;
}

export function NewExportDialog({ audience, onClose }: NewExportDialogProps) {
  const navigate = useNavigate();
  const integrations = useIntegrations().data ?? { providers: [], connections: [] };
  const connections = integrations.connections.filter(({ provider }) =>
    providerOf(integrations, provider)?.modes.includes('sync'),
  );
  const providerAt = (connection: string) =>
    connections.find(({ id }) => id === connection)?.provider;

  const editor = useEditor({
    values: {
      audience: audience?.id ?? '',
      connection: '',
      purpose: 'TARGET' as Schema<'ExportPurpose'>,
      optOutChannel: 'EMAIL' as Schema<'OptOutChannel'>,
      topic: null as string | null,
      settings: {},
      mapping: [] as Mapping,
    },
    validate: {
      audience: needed('Choose an audience.'),
      connection: needed('Choose where to send it.'),
      mapping: MAPPING_CHECKS,
    },
    save: ({ settings, mapping, optOutChannel, ...rest }) =>
      mutate(CreateExport, {
        input: {
          ...rest,
          topic: rest.purpose === 'TARGET' ? rest.topic : null,
          optOutChannel: choosesOptOuts(providerAt(rest.connection), rest.purpose)
            ? optOutChannel
            : undefined,
          settings: withoutBlanks(settings),
          mapping: mappingInput(mapping),
        },
      }),
    onSaved: ({ createExport }) => navigate(`${EXPORTS_TAB.to}/${createExport.id}`),
  });
  const { form } = editor;
  const provider = providerOf(integrations, providerAt(form.values.connection));

  return (
    <EditorModal
      editor={editor}
      title="New export"
      submitLabel="Start the export"
      onClose={onClose}
    >
      <AudienceSelect
        label="Audience"
        placeholder="Choose an audience"
        current={audience}
        {...form.getInputProps('audience')}
      />
      <Select
        label="Send it to"
        placeholder="Choose a connection"
        description={
          connections.length === 0 &&
          'No connection takes audiences yet. An administrator can add one under Integrations.'
        }
        allowDeselect={false}
        data={connections.map(({ id, name }) => ({ value: id, label: name }))}
        {...form.getInputProps('connection')}
        onChange={(connection) => {
          form.setFieldValue('connection', connection ?? '');
          form.setFieldValue('settings', {});
        }}
      />
      <ConnectionAlert id={form.values.connection} />
      <ChoiceCards
        label="What the list is for"
        choices={PURPOSES}
        {...form.getInputProps('purpose')}
      />
      {choosesOptOuts(provider?.slug, form.values.purpose) && (
        <OptOutSelect {...form.getInputProps('optOutChannel')} />
      )}
      {form.values.purpose === 'TARGET' && <TopicSelect {...form.getInputProps('topic')} />}
      <ProviderFields form={form} path="settings" fields={provider?.exportForm?.fields ?? []} />
      <MappingFields form={form} />
    </EditorModal>
  );
}
