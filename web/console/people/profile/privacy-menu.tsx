import { Menu } from '@mantine/core';
import { Download, Eraser } from 'lucide-react';
import { useNavigate } from 'react-router';
import { queryClient } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { request } from '../../api/request.ts';
import { Can } from '../../session/roles.tsx';
import { attempt } from '../../ui/action.ts';
import { ActionsMenu } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { download } from '../../ui/download.ts';

const ExportProfile = graphql(`
  query ExportProfile($identity: IdentityInput!) {
    exportProfile(identity: $identity)
  }
`);

const EraseProfile = graphql(`
  mutation EraseProfile($identity: IdentityInput!) {
    eraseProfile(identity: $identity) { id }
  }
`);

export function PrivacyMenu({ id, name }: { id: string; name: string }) {
  const navigate = useNavigate();
  const identity = { key: 'id', value: id };

  async function exportData() {
    const { exportProfile } = await request(ExportProfile, { identity });
    download('person.json', JSON.stringify(exportProfile, null, 2));
  }

  async function erase() {
    const { eraseProfile } = await request(EraseProfile, { identity });
    await navigate(`/people/erasures/${eraseProfile.id}`, { replace: true });
    // Earlier answers still hold the person.
    queryClient.removeQueries({ type: 'inactive' });
  }

  const question = {
    title: `Erase ${name}?`,
    message:
      'Their profile and all their events are deleted for good, and they are removed from the providers that Baton sent them to. An opt-out is kept. This cannot be undone.',
    action: 'Erase for good',
  };
  return (
    <ActionsMenu of={name} large>
      <Menu.Item leftSection={<Download size={16} />} onClick={() => attempt(exportData)}>
        Download their data
      </Menu.Item>
      <Can to="administer">
        <Menu.Item
          color="red"
          leftSection={<Eraser size={16} />}
          onClick={() => confirmThen(question, erase)}
        >
          Erase
        </Menu.Item>
      </Can>
    </ActionsMenu>
  );
}
