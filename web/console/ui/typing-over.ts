import { EditorView } from '@codemirror/view';

/** Left to do it, Chrome copies the colour into an inline style, which the page's policy refuses. */
export const TYPING_OVER = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null) return false;
    if (view.state.selection.main.empty) takeSelection(view);

    const { state } = view;
    const { from, to, empty } = state.selection.main;
    if (empty) return false;

    const insert = () =>
      state.update(state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    const handlers = state.facet(EditorView.inputHandler);
    if (!handlers.some((handle) => handle(view, from, to, data, insert))) view.dispatch(insert());
    return true;
  },
});

/** The input can come before the editor has heard of the selection that it replaces. */
function takeSelection(view: EditorView): void {
  const selection = getSelection();
  const range = selection?.rangeCount ? selection.getRangeAt(0) : undefined;
  if (!range || range.collapsed || !view.contentDOM.contains(range.commonAncestorContainer)) return;

  const anchor = view.posAtDOM(range.startContainer, range.startOffset);
  const head = view.posAtDOM(range.endContainer, range.endOffset);
  view.dispatch({ selection: { anchor, head } });
}
