import { Text, TextInput } from '@mantine/core';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED, withoutBlanks } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { CopyField } from '../../ui/copy-field.tsx';
import { ProviderFields } from '../provider-fields.tsx';
import { type Provider, useIntegrations } from '../providers.ts';

const CreateConnection = graphql(`
  mutation CreateConnection($input: CreateConnectionInput!) { createConnection(input: $input) { id } }
`);

const UpdateConnection = graphql(`
  mutation UpdateConnection($id: ID!, $input: UpdateConnectionInput!, $version: Int) {
    updateConnection(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

interface ConnectionDialogProps {
  provider: Provider;
  /** Without it, the dialog adds a connection. */
  id?: string;
  onClose(): void;
}

export function ConnectionDialog({ provider, id, onClose }: ConnectionDialogProps) {
  const connection = useIntegrations().data?.connections.find((each) => each.id === id);
  const fields = provider.connectionForm?.fields ?? [];

  function save({ name, settings }: { name: string; settings: object }): Promise<unknown> {
    const given = withoutBlanks(settings);
    if (!id)
      return mutate(CreateConnection, {
        input: { name, provider: provider.slug, settings: given },
      });

    // An empty field clears its setting, but an empty secret keeps the saved one.
    const cleared = Object.fromEntries(
      fields.filter(({ secret }) => !secret).map((field) => [field.name, null]),
    );
    const input = { name, settings: { ...cleared, ...given } };
    return mutate(UpdateConnection, { id, input, version: connection?.version });
  }

  const editor = useEditor({
    values: {
      name: connection?.name ?? provider.name,
      settings: (connection?.settings ?? {}) as object,
    },
    validate: { name: NAME_NEEDED },
    save,
    onSaved: onClose,
    done: 'Connection saved',
  });

  return (
    <EditorModal
      editor={editor}
      title={id ? 'Edit connection' : `Connect ${provider.name}`}
      needs="administer"
      onClose={onClose}
    >
      <TextInput label="Name" data-autofocus {...editor.form.getInputProps('name')} />
      <ProviderFields
        form={editor.form}
        path="settings"
        fields={fields}
        savedSecrets={connection?.secretNames}
      />
      {connection?.callbackUrl && (
        <CopyField
          label="Address for events"
          description={provider.callbackHelp}
          value={connection.callbackUrl}
        />
      )}
      {!id && provider.callbackHelp && (
        <Text size="sm" c="dimmed">
          Once it is saved, Edit shows the address at which bounces and complaints come back.
        </Text>
      )}
    </EditorModal>
  );
}
