import { Extension, InputRule, Node, nodePasteRule } from '@tiptap/core';
import type { EditorState } from '@tiptap/pm/state';
import StarterKit from '@tiptap/starter-kit';
import { chipLabel, LIQUID } from './liquid-html.ts';

/** Those that the next letter would get. */
export const marksAtCursor = ({ storedMarks, selection }: EditorState) =>
  storedMarks ?? selection.$from.marks();

/** A piece of Liquid, which no formatting can split. */
const Chip = Node.create({
  name: 'liquid',
  group: 'inline',
  inline: true,
  atom: true,

  addAttributes: () => ({
    code: { parseHTML: (element) => element.getAttribute('data-liquid'), rendered: false },
  }),
  parseHTML: () => [{ tag: 'span[data-liquid]' }],
  renderHTML: ({ node: { attrs } }) => [
    'span',
    { 'data-liquid': attrs.code, title: attrs.code },
    chipLabel(attrs.code),
  ],
  renderText: ({ node }) => node.attrs.code,

  addInputRules() {
    const rule = new InputRule({
      find: /(\{\{[^{]*\}\}|\{%[^{]*%\})$/,
      handler: ({ state, range, match: [code] }) => {
        state.tr.replaceRangeWith(
          range.from,
          range.to,
          this.type.create({ code }, null, marksAtCursor(state)),
        );
      },
    });
    return [rule];
  },
  addPasteRules() {
    const find = new RegExp(LIQUID, 'g');
    return [nodePasteRule({ find, type: this.type, getAttributes: ([code]) => ({ code }) })];
  },
});

const UntrackedLinks = Extension.create({
  name: 'untrackedLinks',
  addGlobalAttributes: () => [
    {
      types: ['link'],
      attributes: {
        untracked: {
          default: false,
          parseHTML: (element) => element.hasAttribute('data-untracked'),
          renderHTML: ({ untracked }) => (untracked ? { 'data-untracked': '' } : {}),
        },
      },
    },
  ],
});

export const EXTENSIONS = [
  StarterKit.configure({
    blockquote: false,
    code: false,
    codeBlock: false,
    heading: false,
    horizontalRule: false,
    trailingNode: false,
    link: {
      openOnClick: false,
      // It would take `event.name` in half-typed Liquid for a site.
      autolink: false,
      defaultProtocol: 'https',
      HTMLAttributes: { target: null, rel: null },
    },
  }),
  Chip,
  UntrackedLinks,
];
