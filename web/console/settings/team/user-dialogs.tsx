import { Alert, Button, Modal, SimpleGrid, Stack, Text, TextInput } from '@mantine/core';
import { useState } from 'react';
import { mutate } from '../../api/data.ts';
import { graphql, type ResultOf, type Schema } from '../../api/graphql.ts';
import { formatDateTime } from '../../format/dates.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { NAME_NEEDED, needed } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { canBeGivenPersonalData, TEAM_ROLES } from '../../session/roles.tsx';
import { CopyField } from '../../ui/copy-field.tsx';
import { RightsFields, withRights } from './rights-fields.tsx';

export const UserRow = graphql(
  `fragment UserRow on User { id email name role personalData status }`,
);
export const UserLink = graphql(
  `fragment UserLink on Invitation { url expiresAt mailProblem user { email } }`,
);

export type User = ResultOf<typeof UserRow>;
type Link = ResultOf<typeof UserLink>;

const Invite = graphql(
  `mutation InviteUser($input: InviteUserInput!) { inviteUser(input: $input) { ...UserLink } }`,
  [UserLink],
);

const Update = graphql(`
  mutation UpdateUser($id: ID!, $input: UpdateUserInput!) { updateUser(id: $id, input: $input) { id } }
`);

export function LinkDialog({ link, onClose }: { link: Link; onClose(): void }) {
  const { url, expiresAt, mailProblem, user } = link;
  return (
    <Modal opened title={`Link for ${user.email}`} size="lg" onClose={onClose}>
      <Stack>
        {mailProblem ? (
          <Alert color="yellow" role="note" title="It was not mailed, so pass it on yourself">
            {mailProblem}
          </Alert>
        ) : (
          <Text>It has been mailed to them. You can also pass it on yourself.</Text>
        )}
        <CopyField aria-label="The link" value={url} />
        <Text c="dimmed">
          {expiresAt
            ? `Whoever has it can set their password, once, until ${formatDateTime(expiresAt)}.`
            : 'They sign in there with single sign-on.'}
        </Text>
        <Button ml="auto" onClick={onClose}>
          Done
        </Button>
      </Stack>
    </Modal>
  );
}

export function InviteDialog({ email = '', onClose }: { email?: string; onClose(): void }) {
  const [link, setLink] = useState<Link>();
  const editor = useEditor({
    values: { email, name: '', role: 'VIEWER' as Schema<'Role'>, personalData: false },
    validate: { email: needed('Enter their address.') },
    save: (values) => mutate(Invite, { input: withRights(values) }),
    onSaved: ({ inviteUser }) => setLink(inviteUser),
  });
  const { form } = editor;

  if (link) return <LinkDialog link={link} onClose={onClose} />;
  return (
    <EditorModal
      editor={editor}
      title="Invite a colleague"
      submitLabel="Invite"
      needs="administer"
      onClose={onClose}
    >
      <SimpleGrid cols={{ base: 1, sm: 2 }}>
        <TextInput label="Email address" data-autofocus {...form.getInputProps('email')} />
        <TextInput label="Name" placeholder="Optional" {...form.getInputProps('name')} />
      </SimpleGrid>
      <RightsFields form={form} roles={TEAM_ROLES} />
    </EditorModal>
  );
}

export function EditUserDialog({
  user,
  isSelf,
  onClose,
}: {
  user: User;
  isSelf: boolean;
  onClose(): void;
}) {
  const { id, name, role } = user;
  const editor = useEditor({
    // An editor who becomes a viewer does not keep the right unasked.
    values: { name, role, personalData: user.personalData && canBeGivenPersonalData(role) },
    validate: { name: NAME_NEEDED },
    save: (values) => mutate(Update, { id, input: withRights(values) }),
    onSaved: onClose,
    done: 'Saved',
  });

  return (
    <EditorModal editor={editor} title={`Edit ${user.email}`} needs="administer" onClose={onClose}>
      <TextInput label="Name" data-autofocus {...editor.form.getInputProps('name')} />
      {isSelf ? (
        <Text c="dimmed">Only another administrator can change your role.</Text>
      ) : (
        <RightsFields form={editor.form} roles={TEAM_ROLES} />
      )}
    </EditorModal>
  );
}
