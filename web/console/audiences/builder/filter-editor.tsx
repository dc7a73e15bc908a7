import { StreamLanguage } from '@codemirror/language';
import { Compartment, type Text as Document, Transaction } from '@codemirror/state';
import { Decoration, EditorView, lineNumbers, placeholder } from '@codemirror/view';
import { Card, Code, Text } from '@mantine/core';
import { minimalSetup } from 'codemirror';
import { useEffectEvent, useLayoutEffect, useRef } from 'react';
import { CODE_LOOK } from '../../ui/code-look.ts';
import { TYPING_OVER } from '../../ui/typing-over.ts';

const KEYWORD =
  /^(FILTER|AND|OR|NOT|IN|INTERSECTS|CONTAINS|LIKE|BETWEEN|EXISTS|INCLUDE|FROM|ALIAS)$/i;

/** For colour only. The server reads the filter. */
const FILTER_QL = StreamLanguage.define({
  token(stream) {
    if (stream.match(/^--.*/)) return 'comment';
    if (stream.match(/^"(\\.|[^"\\])*"?/)) return 'string';
    if (stream.match(/^\d+(\.\d+)?/)) return 'number';
    if (stream.match(/^[\w.]+/)) return KEYWORD.test(stream.current()) ? 'keyword' : null;
    stream.next();
    return null;
  },
});

const LOOK = EditorView.theme({
  '.cm-content': { minHeight: '180px', padding: '10px 0' },
  '.cm-scroller': { maxHeight: '480px' },
  '.cm-placeholder': { color: 'var(--mantine-color-placeholder)' },
  '.cm-mistaken-line': { boxShadow: 'inset 2px 0 var(--mantine-color-error)' },
  '.cm-mistake': { textDecoration: 'underline wavy var(--mantine-color-error)' },
});

const mistake = new Compartment();

/** Marks the line, and the word that starts at the column. */
function marksAt(document: Document, line = 0, column = 1) {
  if (line < 1 || line > document.lines) return Decoration.none;
  const { from, text } = document.line(line);
  const start = from + column - 1;
  const length = /^\s*\S+/.exec(text.slice(column - 1))?.[0].length;

  const wholeLine = Decoration.line({ class: 'cm-mistaken-line' }).range(from);
  const word = length
    ? [Decoration.mark({ class: 'cm-mistake' }).range(start, start + length)]
    : [];
  return Decoration.set([wholeLine, ...word], true);
}

interface FilterEditorProps {
  value: string;
  /** Where the server found a mistake. */
  line?: number;
  column?: number;
  onChange(text: string): void;
}

export function FilterEditor({ value, line, column, onChange }: FilterEditorProps) {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const change = useEffectEvent(onChange);

  useLayoutEffect(() => {
    const editor = new EditorView({
      parent: parent.current ?? undefined,
      extensions: [
        minimalSetup,
        lineNumbers(),
        placeholder('FILTER AND (purchaseCount >= 1, lastSeen < "now-30d")'),
        FILTER_QL,
        CODE_LOOK,
        LOOK,
        TYPING_OVER,
        mistake.of([]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'Filter', tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged, state, transactions }) => {
          const isTyped = !transactions.some((each) => each.annotation(Transaction.remote));
          if (docChanged && isTyped) change(state.doc.toString());
        }),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, []);

  useLayoutEffect(() => {
    const editor = view.current;
    if (!editor) return;
    if (editor.state.doc.toString() !== value) {
      editor.dispatch({
        changes: { from: 0, to: editor.state.doc.length, insert: value },
        annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(false)],
      });
    }
    const marks = EditorView.decorations.of(({ state }) => marksAt(state.doc, line, column));
    editor.dispatch({ effects: mistake.reconfigure(marks) });
  }, [value, line, column]);

  return (
    <>
      <Text size="xs" c="dimmed">
        Join conditions with <Code>AND (…)</Code> or <Code>OR (…)</Code>, put text in double quotes,
        and name another audience with <Code>INCLUDE slug</Code>.
      </Text>
      <Card padding={0} ref={parent} />
    </>
  );
}
