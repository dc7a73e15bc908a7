import { TextInput } from '@mantine/core';
import { useNavigate } from 'react-router';
import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { EditorModal } from '../forms/editor-modal.tsx';
import { NAME_NEEDED } from '../forms/fields.ts';
import { useEditor } from '../forms/use-editor.ts';
import { type Draft, questionOf, rangeOf } from './draft.ts';
import type { Report } from './report.ts';

const CreateReport = graphql(`
  mutation CreateReport($input: CreateReportInput!) { report: createReport(input: $input) { id } }
`);

export const UpdateReport = graphql(`
  mutation UpdateReport($id: ID!, $input: UpdateReportInput!, $version: Int) {
    report: updateReport(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

export function inputOf(draft: Draft) {
  return { range: rangeOf(draft), audience: draft.audience, question: questionOf(draft) };
}

type NamingDialogProps = { onClose(): void } & (
  | { draft: Draft; name: string }
  | { report: Report }
);

/** Saves a draft as a new report, or renames a saved one. */
export function NamingDialog(props: NamingDialogProps) {
  const navigate = useNavigate();
  const isNew = 'draft' in props;
  const editor = useEditor({
    values: isNew
      ? { name: props.name, description: '' }
      : { name: props.report.name, description: props.report.description ?? '' },
    validate: { name: NAME_NEEDED },
    save: (naming) =>
      isNew
        ? mutate(CreateReport, { input: { ...naming, ...inputOf(props.draft) } })
        : mutate(UpdateReport, { id: props.report.id, input: naming }),
    onSaved({ report }) {
      props.onClose();
      if (isNew) void navigate(`/reports/${report.id}`, { replace: true });
    },
    done: 'Report saved',
  });

  return (
    <EditorModal
      editor={editor}
      title={isNew ? 'Save the report' : 'Rename the report'}
      needs="draft"
      size="md"
      onClose={props.onClose}
    >
      <TextInput label="Name" data-autofocus {...editor.form.getInputProps('name')} />
      <TextInput label="Description" {...editor.form.getInputProps('description')} />
    </EditorModal>
  );
}
