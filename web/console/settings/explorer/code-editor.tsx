import { Prec } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { graphql as graphqlLanguage } from 'cm6-graphql';
import { basicSetup } from 'codemirror';
import type { GraphQLSchema } from 'graphql';
import { useEffect, useEffectEvent, useRef } from 'react';
import { CODE_LOOK } from '../../ui/code-look.ts';
import { TYPING_OVER } from '../../ui/typing-over.ts';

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
        CODE_LOOK,
        TYPING_OVER,
        EditorView.theme({ '&': { height: '340px' } }),
        Prec.highest(keymap.of([{ key: 'Mod-Enter', run: () => run() }])),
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
