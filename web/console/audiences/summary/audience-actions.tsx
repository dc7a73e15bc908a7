import { Button, Menu } from '@mantine/core';
import { Copy, Download, History, Megaphone, Pencil, Sparkles, Upload } from 'lucide-react';
import { Link, useNavigate } from 'react-router';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { NewExportDialog } from '../../integrations/exports/new-export-dialog.tsx';
import { Can } from '../../session/roles.tsx';
import { attempt } from '../../ui/action.ts';
import { ActionsMenu, DeleteItem } from '../../ui/actions-menu.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { AUDIENCES_CRUMB, type Audience, isEditable } from '../audience.ts';
import { useDeleteAudiences } from '../delete-audiences.tsx';
import { DownloadDialog } from '../download-dialog.tsx';

const DuplicateAudience = graphql(`
  mutation DuplicateAudience($id: ID!) { duplicateAudience(id: $id) { id } }
`);

export function AudienceActions({ audience }: { audience: Audience }) {
  const { id, name } = audience;
  const navigate = useNavigate();
  const openDialog = useDialog();
  const remove = useDeleteAudiences(() => navigate(AUDIENCES_CRUMB.to));

  const startExport = () =>
    openDialog((close) => <NewExportDialog audience={audience} onClose={close} />);
  const download = () =>
    openDialog((close) => <DownloadDialog audience={audience} onClose={close} />);

  const duplicate = () =>
    attempt(async () => {
      const { duplicateAudience: copy } = await mutate(DuplicateAudience, { id });
      await navigate(`/audiences/${copy.id}/edit`);
    }, 'Duplicated. This is the copy.');

  return (
    <>
      <Can to="draft">
        <Can>
          <Button variant="default" leftSection={<Upload size={16} />} onClick={startExport}>
            Export
          </Button>
        </Can>
        {isEditable(audience) && (
          <Button component={Link} to={`/audiences/${id}/edit`} leftSection={<Pencil size={16} />}>
            Edit
          </Button>
        )}
      </Can>
      <ActionsMenu of={name} large>
        <Can to="draft">
          <Menu.Item
            component={Link}
            to={`/campaigns/new?audience=${id}`}
            leftSection={<Megaphone size={16} />}
          >
            Start a campaign
          </Menu.Item>
          <Menu.Item
            component={Link}
            to={`/audiences/new/lookalike?seed=${id}`}
            leftSection={<Sparkles size={16} />}
          >
            Find lookalikes
          </Menu.Item>
          <Menu.Item leftSection={<Copy size={16} />} onClick={duplicate}>
            Duplicate
          </Menu.Item>
        </Can>
        <Can to="seePeople">
          <Menu.Item leftSection={<Download size={16} />} onClick={download}>
            Download CSV
          </Menu.Item>
        </Can>
        {isEditable(audience) && (
          <>
            <Menu.Item
              component={Link}
              to={`/history?subject=${id}`}
              leftSection={<History size={16} />}
            >
              History
            </Menu.Item>
            <Can to="draft">
              <DeleteItem onClick={() => remove([audience])} />
            </Can>
          </>
        )}
      </ActionsMenu>
    </>
  );
}
