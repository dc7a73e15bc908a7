import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { STYLE_NONCE } from '../shell/nonce.ts';

const color = (name: string) => `var(--mantine-color-${name})`;

const HIGHLIGHTS = HighlightStyle.define([
  { tag: [tags.keyword, tags.atom, tags.typeName], color: color('anchor') },
  { tag: [tags.string, tags.number, tags.bool], color: color('green-text') },
  { tag: [tags.variableName, tags.attributeName], color: color('yellow-text') },
  { tag: tags.comment, color: color('dimmed') },
]);

const LOOK = EditorView.theme({
  '&': { fontSize: '13px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-gutters': { background: 'none', border: 'none', color: color('dimmed') },
  '.cm-activeLine, .cm-activeLineGutter': { background: 'none' },
  '.cm-cursor': { borderColor: color('text') },
  '.cm-selectionBackground': { background: `${color('brand-light')} !important` },
  '.cm-tooltip, .cm-panels': { background: color('body'), color: color('text') },
});

/** The console's colours for a CodeMirror editor, in light and dark. */
export const CODE_LOOK = [
  syntaxHighlighting(HIGHLIGHTS),
  LOOK,
  EditorView.cspNonce.of(STYLE_NONCE),
];
