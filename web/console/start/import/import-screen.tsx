import { useState } from 'react';
import { useUnsavedWork } from '../../forms/unsaved.tsx';
import { useCan } from '../../session/roles.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty } from '../../ui/states.tsx';
import { FirstSettings } from '../first-settings.tsx';
import { FilePicker } from './file-picker.tsx';
import { FilePreview } from './file-preview.tsx';
import { ImportReport } from './import-report.tsx';
import type { Choices } from './upload.ts';
import { useImport } from './use-import.ts';

export default function ImportScreen() {
  const canImport = useCan('edit');

  return (
    <Page title="Import a file" crumbs={[{ label: 'Data', to: '/start' }]}>
      {canImport ? <Steps /> : <Empty title="Only an editor can import" />}
    </Page>
  );
}

function Steps() {
  const [file, setFile] = useState<File>();
  const [choices, setChoices] = useState<Choices>({});
  const { run, start, stop, reset } = useImport();
  useUnsavedWork(() => (run ? run.isRunning : Object.keys(choices).length > 0));

  function startOver() {
    reset();
    setFile(undefined);
    setChoices({});
  }

  if (!file) {
    return (
      <>
        <FirstSettings />
        <FilePicker onPick={setFile} />
      </>
    );
  }
  if (run)
    return (
      <ImportReport name={file.name} run={run} stop={stop} back={reset} startOver={startOver} />
    );
  return (
    <FilePreview
      file={file}
      choices={choices}
      onChange={(changes) => setChoices({ ...choices, ...changes })}
      onImport={(trigger) => start(file, choices, trigger)}
      startOver={startOver}
    />
  );
}
