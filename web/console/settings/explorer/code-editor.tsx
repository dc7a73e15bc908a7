import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { Prec } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { graphql as graphqlLanguage } from 'cm6-graphql';
import { basicSetup } from 'codemirror';
import type { GraphQLSchema } from 'graphql';
import { useEffect, useEffectEvent, useRef } from 'react';
import { STYLE_NONCE } from '../../shell/nonce.ts';

const color = (name: string) => `var(--mantine-color-${name})`;

const HIGHLIGHTS = HighlightStyle.define([
  { tag: [tags.keyword, tags.atom, tags.typeName], color: color('anchor') },
  { tag: [tags.string, tags.number, tags.bool], color: color('green-text') },
  { tag: [tags.variableName, tags.attributeName], color: color('yellow-text') },
  { tag: tags.comment, color: color('dimmed') },
]);

const LOOK = EditorView.theme({
  '&': { height: '340px', fontSize: '13px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-gutters': { background: 'none', border: 'none', color: color('dimmed') },
  '.cm-activeLine, .cm-activeLineGutter': { background: 'none' },
  '.cm-cursor': { borderColor: color('text') },
  '.cm-selectionBackground': { background: `${color('brand-light')} !important` },
  '.cm-tooltip, .cm-panels': { background: color('body'), color: color('text') },
});

interface CodeEditorProps {
  schema: GraphQLSchema;
  /** Read once. */
  initialText: string;
  onChange(text: string): void;
  onRun(): void;
}

/** Completes and checks GraphQL against the schema. */
export function CodeEditor({ schema, initialText, onChange, onRun }: CodeEditorProps) {
  const parent = useRef<HTMLDivElement>(null);
  const textAtStart = useEffectEvent(() => initialText);
  const change = useEffectEvent(onChange);
  const run = useEffectEvent(() => {
    onRun();
    return true;
  });

  useEffect(() => {
    const view = new EditorView({
      parent: parent.current ?? undefined,
      doc: textAtStart(),
      extensions: [
        basicSetup,
        graphqlLanguage(schema),
        syntaxHighlighting(HIGHLIGHTS),
        LOOK,
        Prec.highest(keymap.of([{ key: 'Mod-Enter', run: () => run() }])),
        EditorView.cspNonce.of(STYLE_NONCE),
        EditorView.contentAttributes.of({ 'aria-label': 'Query', tabindex: '0' }),
        EditorView.updateListener.of(
          ({ docChanged, state }) => docChanged && change(state.doc.toString()),
        ),
      ],
    });
    return () => view.destroy();
  }, [schema]);

  return <div ref={parent} />;
}
