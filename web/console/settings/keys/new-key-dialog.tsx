import { Button, Modal, Stack, Text, TextInput } from '@mantine/core';
import { useState } from 'react';
import { mutate } from '../../api/data.ts';
import { graphql, type Schema } from '../../api/graphql.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { ROLE_NAMES, TEAM_ROLES } from '../../session/roles.tsx';
import { CopyField } from '../../ui/copy-field.tsx';
import { RightsFields, withRights } from '../team/rights-fields.tsx';

const CreateKey = graphql(`
  mutation CreateKey($input: CreateKeyInput!) { createKey(input: $input) { secret } }
`);

const ROLES = {
  ...TEAM_ROLES,
  INGEST: {
    label: ROLE_NAMES.INGEST,
    description: 'For a server that sends events or transactional messages. Keep it secret.',
  },
  WRITE: { label: ROLE_NAMES.WRITE, description: 'For the tag on your site. It is public.' },
};

export function NewKeyDialog({ onClose }: { onClose(): void }) {
  const [secret, setSecret] = useState<string>();
  const editor = useEditor({
    values: { name: '', role: 'EDITOR' as Schema<'Role'>, personalData: false },
    validate: { name: NAME_NEEDED },
    save: (values) => mutate(CreateKey, { input: withRights(values) }),
    onSaved: ({ createKey }) => setSecret(createKey.secret),
  });

  if (secret) {
    // Only the button closes it, since the secret is never shown again.
    return (
      <Modal opened title="Copy the key now" size="lg" withCloseButton={false} onClose={() => {}}>
        <Stack>
          <Text c="dimmed">
            Baton cannot show it again. If it is lost, revoke it and make another.
          </Text>
          <CopyField aria-label="The new key" value={secret} />
          <Button ml="auto" onClick={onClose}>
            I have copied it
          </Button>
        </Stack>
      </Modal>
    );
  }
  return (
    <EditorModal
      editor={editor}
      title="New key"
      submitLabel="Create"
      needs="administer"
      onClose={onClose}
    >
      <TextInput
        label="Name"
        placeholder="Who or what will use it"
        data-autofocus
        {...editor.form.getInputProps('name')}
      />
      <RightsFields form={editor.form} roles={ROLES} />
    </EditorModal>
  );
}
