import { Button } from '@mantine/core';
import { Can } from '../session/roles.tsx';
import { useDialog } from '../ui/dialogs.tsx';
import { Page } from '../ui/page.tsx';
import { BLANKS, gapIn } from './draft.ts';
import { Explorer } from './explorer.tsx';
import { NamingDialog } from './naming-dialog.tsx';
import { REPORTS_CRUMB } from './report.ts';
import { useDraft } from './use-draft.ts';
import { titleOf } from './words.ts';

export default function NewReportScreen() {
  const { draft, setDraft } = useDraft(BLANKS.TREND);
  const openDialog = useDialog();
  const name = titleOf(draft);
  const save = () =>
    openDialog((close) => <NamingDialog draft={draft} name={name} onClose={close} />);

  return (
    <Page
      title={gapIn(draft) ? 'New report' : name}
      crumbs={[REPORTS_CRUMB]}
      actions={
        <Can to="draft">
          <Button disabled={gapIn(draft) !== undefined} onClick={save}>
            Save the report
          </Button>
        </Can>
      }
    >
      <Explorer name={name} draft={draft} onChange={setDraft} />
    </Page>
  );
}
