import { Button, Input, SegmentedControl, Stack } from '@mantine/core';
import { Braces } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { messageOf, Refusal } from '../../api/refusal.ts';
import { Section } from '../../ui/section.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { type Definition, NO_RULES } from '../rules/definition.ts';
import { FilterEditor } from './filter-editor.tsx';
import { RuleSetsEditor } from './rule-sets-editor.tsx';
import type { Preview } from './use-preview.ts';

type View = 'Builder' | 'FilterQL';

const VIEWS: View[] = ['Builder', 'FilterQL'];

interface DefinitionEditorProps {
  audienceId?: string;
  preview: Preview;
  value: Definition;
  onChange(definition: Definition): void;
  error?: ReactNode;
  'data-path'?: string;
}

/** The other view shows the server's translation, so that looking at it changes nothing. */
export function DefinitionEditor(props: DefinitionEditorProps) {
  const { audienceId, preview, value, onChange } = props;
  const isFilter = typeof value === 'string';
  const [view, setView] = useState<View>(isFilter ? 'FilterQL' : 'Builder');

  const translation = preview.isEmpty ? { filter: '', rules: NO_RULES } : preview.result;
  const filter = isFilter ? value : translation?.filter;
  const ruleSets = isFilter ? translation?.rules : value;
  const facts = preview.error instanceof Refusal ? preview.error.facts : undefined;
  const problem = preview.error ? messageOf(preview.error) : props.error;

  function editor() {
    const isTranslated = isFilter !== (view === 'FilterQL');
    if (isTranslated && !preview.isCurrent) return <Loading />;

    if (view === 'FilterQL' && filter !== undefined) {
      return (
        <FilterEditor
          value={filter}
          line={facts?.line}
          column={facts?.column}
          onChange={onChange}
        />
      );
    }
    if (view === 'Builder' && ruleSets) {
      return (
        <RuleSetsEditor
          audienceId={audienceId}
          value={ruleSets}
          refusedPath={facts?.field}
          onChange={onChange}
        />
      );
    }
    const other = isFilter ? 'FilterQL' : 'Builder';
    return (
      <Empty
        icon={Braces}
        title={preview.error ? 'Mend the definition first' : 'The builder cannot show this filter'}
        action={
          <Button variant="default" onClick={() => setView(other)}>
            Back to {isFilter ? 'FilterQL' : 'the builder'}
          </Button>
        }
      >
        {!preview.error && 'It nests more deeply, or uses a test that only FilterQL has.'}
      </Empty>
    );
  }

  return (
    <Section
      title="Definition"
      description="The rules that decide who belongs."
      actions={
        <SegmentedControl
          aria-label="View"
          size="xs"
          data={VIEWS}
          value={view}
          onChange={setView}
        />
      }
    >
      <Stack gap="xs" data-path={props['data-path']} tabIndex={-1} style={{ outline: 'none' }}>
        {editor()}
        {problem && (
          <Input.Error size="md" role="alert">
            {problem}
          </Input.Error>
        )}
      </Stack>
    </Section>
  );
}
