import { Alert, FileInput, List, Text, Textarea } from '@mantine/core';
import { useRef, useState } from 'react';
import type { SuppressionReport } from '../../../../src/domain/suppression/report.ts';
import { mutate, refresh } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { postFile } from '../../api/post-file.ts';
import { messageOf } from '../../api/refusal.ts';
import { countOf, formatNumber } from '../../format/numbers.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { useEditor } from '../../forms/use-editor.ts';

const Suppress = graphql(`
  mutation SuppressAddresses($addresses: [String!]!) { suppressAddresses(addresses: $addresses) }
`);

const NO_ADDRESSES = { addresses: '' };
const NO_FIELDS = {};

const added = (count: number) => `${countOf(count, 'suppression')} added`;

export function AddDialog({ onClose }: { onClose(): void }) {
  const editor = useEditor({
    values: NO_ADDRESSES,
    validate: { addresses: (text) => (text.trim() === '' ? 'Give an address.' : null) },
    save: ({ addresses }) =>
      mutate(Suppress, { addresses: addresses.split(/[\s,;]+/).filter(Boolean) }),
    // Beside the field, a refusal would not say which address it means.
    pathOf: () => '',
    onSaved: onClose,
    done: ({ suppressAddresses }) => added(suppressAddresses),
  });

  return (
    <EditorModal
      editor={editor}
      title="Suppress addresses"
      submitLabel="Suppress"
      size="md"
      onClose={onClose}
    >
      <Textarea
        label="Addresses"
        description="They get no more marketing mail. Baton need not know them yet."
        placeholder="One on each line"
        rows={6}
        spellCheck={false}
        data-autofocus
        {...editor.form.getInputProps('addresses')}
      />
    </EditorModal>
  );
}

async function upload(file: File, dryRun: boolean): Promise<SuppressionReport> {
  const query = new URLSearchParams({ name: file.name, dryRun: String(dryRun) });
  return (await postFile(`/imports/suppressions?${query}`, file)).json();
}

interface Chosen {
  readonly file: File;
  readonly report?: SuppressionReport;
  readonly problem?: string;
}

export function ImportDialog({ onClose }: { onClose(): void }) {
  const [chosen, setChosen] = useState<Chosen>();
  const latest = useRef<File>(null);

  async function preview(file: File | null) {
    latest.current = file;
    setChosen(file ? { file } : undefined);
    if (!file) return;
    const outcome = await upload(file, true).then(
      (report) => ({ report }),
      (error) => ({ problem: messageOf(error) }),
    );
    if (latest.current === file) setChosen({ file, ...outcome });
  }

  const editor = useEditor({
    values: NO_FIELDS,
    save: async () => chosen && upload(chosen.file, false).finally(refresh),
    onSaved: onClose,
    done: (report) => added(report?.added ?? 0),
  });

  return (
    <EditorModal
      editor={editor}
      title="Import suppressions"
      submitLabel="Import"
      size="md"
      isReady={Boolean(chosen?.report?.added)}
      onClose={onClose}
    >
      <FileInput
        label="File"
        description="An export from Klaviyo, Mailchimp, SendGrid or Baton, or a bare list of addresses."
        placeholder="Choose a file"
        value={chosen?.file ?? null}
        onChange={preview}
      />
      {chosen?.problem && <Alert color="red">{chosen.problem}</Alert>}
      {chosen?.report && <Preview report={chosen.report} />}
      {chosen && !chosen.problem && !chosen.report && <Text c="dimmed">Reading the file…</Text>}
    </EditorModal>
  );
}

function Preview({ report }: { report: SuppressionReport }) {
  return (
    <Alert color="yellow" title={`It would add ${countOf(report.added, 'suppression')}`}>
      <List size="sm">
        {report.added > 0 && (
          <List.Item>Only an administrator can lift them, one at a time.</List.Item>
        )}
        {report.undated > 0 && (
          <List.Item>
            With no clear time, and so as of now: {formatNumber(report.undated)}
          </List.Item>
        )}
        {report.alreadyListed > 0 && (
          <List.Item>
            Repeated, or already suppressed: {formatNumber(report.alreadyListed)}
          </List.Item>
        )}
        {report.leftOut.map(({ reason, count, lines }) => (
          <List.Item key={reason}>
            {reason}: {formatNumber(count)} left out ({count === 1 ? 'line' : 'lines'}{' '}
            {lines.join(', ')}
            {count > lines.length && ', …'})
          </List.Item>
        ))}
      </List>
    </Alert>
  );
}
