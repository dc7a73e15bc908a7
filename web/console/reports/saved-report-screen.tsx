import { Badge, Button, Menu } from '@mantine/core';
import { Copy, Pencil } from 'lucide-react';
import { useState } from 'react';
import { useNavigate, useParams } from 'react-router';
import { mutate, useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { Can } from '../session/roles.tsx';
import { useAction } from '../ui/action.ts';
import { ActionsMenu, DeleteItem } from '../ui/actions-menu.tsx';
import { confirm } from '../ui/confirm.tsx';
import { useDialog } from '../ui/dialogs.tsx';
import { Page } from '../ui/page.tsx';
import { Loaded, NotFound } from '../ui/states.tsx';
import { draftOf, gapIn, searchOf } from './draft.ts';
import { Explorer } from './explorer.tsx';
import { inputOf, NamingDialog, UpdateReport } from './naming-dialog.tsx';
import { deleteReport, REPORTS_CRUMB, type Report, SavedReport } from './report.ts';
import { useDraft } from './use-draft.ts';

const ReportQuery = graphql(`query Report($id: ID!) { report(id: $id) { ...SavedReport } }`, [
  SavedReport,
]);

const OVERWRITE = {
  title: 'Someone else changed this report',
  message: 'They saved it after you began. Saving yours replaces theirs.',
  action: 'Replace theirs',
};

export default function SavedReportScreen() {
  const { id = '' } = useParams();
  return (
    <Loaded query={useData(ReportQuery, { id })}>
      {({ report }) =>
        report ? <ReportPage key={report.id} report={report} /> : <NotFound what="report" />
      }
    </Loaded>
  );
}

function ReportPage({ report }: { report: Report }) {
  const { id, name, description, version } = report;
  const saved = draftOf(report);
  const { draft, isChanged, setDraft, discard } = useDraft(saved);
  const [openDialog, navigate] = [useDialog(), useNavigate()];
  const isUnfinished = gapIn(draft) !== undefined;

  /** What was saved when the changes began. */
  const [base, setBase] = useState(searchOf(saved));
  if (!isChanged && base !== searchOf(saved)) setBase(searchOf(saved));

  const update = useAction(async () => {
    await mutate(UpdateReport, { id, version, input: inputOf(draft) });
    discard();
  }, 'Report saved');

  async function save() {
    if (base === searchOf(saved) || (await confirm(OVERWRITE))) await update.run();
  }

  const actions = (
    <>
      {isChanged && (
        <Button variant="default" onClick={discard}>
          Discard changes
        </Button>
      )}
      <Can to="draft">
        {isChanged && (
          <Button disabled={isUnfinished} loading={update.isBusy} onClick={save}>
            Save changes
          </Button>
        )}
        <ActionsMenu of={name} large>
          <Menu.Item
            leftSection={<Pencil size={16} />}
            onClick={() => openDialog((close) => <NamingDialog report={report} onClose={close} />)}
          >
            Rename
          </Menu.Item>
          <Menu.Item
            leftSection={<Copy size={16} />}
            disabled={isUnfinished}
            onClick={() =>
              openDialog((close) => (
                <NamingDialog draft={draft} name={`${name} (copy)`} onClose={close} />
              ))
            }
          >
            Save as a new report
          </Menu.Item>
          <DeleteItem onClick={() => deleteReport(report, () => navigate(REPORTS_CRUMB.to))} />
        </ActionsMenu>
      </Can>
    </>
  );

  return (
    <Page
      title={name}
      crumbs={[REPORTS_CRUMB]}
      description={description}
      badge={isChanged && <Badge color="yellow">Changed, not saved</Badge>}
      actions={actions}
    >
      <Explorer name={name} draft={draft} onChange={setDraft} />
    </Page>
  );
}
