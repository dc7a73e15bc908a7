import { Menu } from '@mantine/core';
import { LayoutTemplate } from 'lucide-react';
import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { DeleteItem } from '../ui/actions-menu.tsx';
import { useDialog } from '../ui/dialogs.tsx';
import { askToDelete } from './deletion.tsx';
import { SaveTemplate } from './templates/save-template.tsx';

const RestoreCampaign = graphql(`
  mutation RestoreCampaign($id: ID!) { restoreCampaign(id: $id) { id } }
`);

export const restoreCampaign = (id: string) => mutate(RestoreCampaign, { id });

/** The items of a campaign's menu. */
export function CampaignItems({ id, name }: { id: string; name: string }) {
  const openDialog = useDialog();

  const saveTemplate = () =>
    openDialog((close) => (
      <SaveTemplate name={name} source={{ fromCampaign: id }} onClose={close} />
    ));

  return (
    <>
      <Menu.Item leftSection={<LayoutTemplate size={16} />} onClick={saveTemplate}>
        Save as a template
      </Menu.Item>
      <DeleteItem onClick={() => askToDelete('CAMPAIGN', { id, name })} />
    </>
  );
}
