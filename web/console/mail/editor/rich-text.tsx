import { ActionIcon, Anchor, Button, Group, Input, Stack, TextInput } from '@mantine/core';
import { type Editor, EditorContent, useEditor } from '@tiptap/react';
import { Bold, Italic, Link, List, ListOrdered, type LucideIcon, Underline } from 'lucide-react';
import { type KeyboardEvent, useEffect, useRef, useState } from 'react';
import { ValuePicker } from '../../forms/personal/value-picker.tsx';
import { PersonalText } from '../../forms/personal-text.tsx';
import { STYLE_NONCE } from '../../shell/nonce.ts';
import classes from './editor.module.css';
import { LinkFields, withScheme } from './link-fields.tsx';
import { fitsRichText, fromEditorHtml, toEditorHtml } from './liquid-html.ts';
import { withoutStyles } from './pasted-html.ts';
import { EXTENSIONS, marksAtCursor } from './rich-text-extensions.ts';
import { useWorkbench } from './workbench.ts';

interface RichTextProps {
  value: string;
  onChange(html: string): void;
}

/** HTML that the rich editor would change is shown as it is written. */
export function RichText(props: RichTextProps) {
  const fits = fitsRichText(props.value);
  const [showsSource, setShowsSource] = useState(!fits);

  return (
    <Stack gap={6}>
      {showsSource ? (
        <PersonalText
          label="Text"
          description={!fits && 'It has HTML that can be edited only in this form.'}
          rows={10}
          isCode
          {...props}
        />
      ) : (
        <RichEditor {...props} />
      )}
      {(fits || !showsSource) && (
        <Anchor
          component="button"
          fz="xs"
          w="fit-content"
          onClick={() => setShowsSource(!showsSource)}
        >
          {showsSource ? 'Edit as rich text' : 'Edit as HTML'}
        </Anchor>
      )}
    </Stack>
  );
}

const FORMATS: readonly (readonly [string, string, LucideIcon, (editor: Editor) => void])[] = [
  ['Bold', 'bold', Bold, (editor) => editor.chain().focus().toggleBold().run()],
  ['Italic', 'italic', Italic, (editor) => editor.chain().focus().toggleItalic().run()],
  ['Underline', 'underline', Underline, (editor) => editor.chain().focus().toggleUnderline().run()],
  [
    'Bulleted list',
    'bulletList',
    List,
    (editor) => editor.chain().focus().toggleBulletList().run(),
  ],
  [
    'Numbered list',
    'orderedList',
    ListOrdered,
    (editor) => editor.chain().focus().toggleOrderedList().run(),
  ],
];

const EDITOR_PROPS = {
  attributes: { role: 'textbox', 'aria-label': 'Text', 'aria-multiline': 'true' },
  transformPastedHTML: withoutStyles,
};

function RichEditor({ value, onChange }: RichTextProps) {
  const mayEdit = useWorkbench().edits !== undefined;
  const [isLinking, setLinking] = useState(false);
  const frame = useRef<HTMLDivElement>(null);
  /** The last value that the editor is known to show. */
  const [shown] = useState({ value });
  const editor = useEditor({
    extensions: EXTENSIONS,
    content: toEditorHtml(value),
    editable: mayEdit,
    injectNonce: STYLE_NONCE,
    shouldRerenderOnTransaction: true,
    editorProps: EDITOR_PROPS,
    onUpdate({ editor }) {
      shown.value = fromEditorHtml(editor.getHTML());
      onChange(shown.value);
    },
  });

  // An undo, or someone else's edit.
  useEffect(() => {
    if (value === shown.value) return;
    shown.value = value;
    editor.commands.setContent(toEditorHtml(value), { emitUpdate: false });
  }, [editor, shown, value]);

  function insert(code: string): void {
    const marks = marksAtCursor(editor.state).map((mark) => mark.toJSON());
    editor.chain().focus().insertContent({ type: 'liquid', attrs: { code }, marks }).run();
  }

  // With the focus left in the text, the address would be typed over the chosen words.
  useEffect(() => {
    if (isLinking) frame.current?.querySelector('input')?.focus();
  }, [isLinking]);

  return (
    <div>
      <Input.Label labelElement="div">Text</Input.Label>
      <div ref={frame} className={classes.richText}>
        <Group gap={2} p={4} className={classes.formats}>
          {FORMATS.map(([label, name, icon, toggle]) => (
            <Format
              key={name}
              label={label}
              icon={icon}
              isOn={editor.isActive(name)}
              onClick={() => toggle(editor)}
            />
          ))}
          <Format
            label="Link"
            icon={Link}
            isOn={isLinking || editor.isActive('link')}
            onClick={() => setLinking(!isLinking)}
          />
          <Group ml="auto">
            <ValuePicker label="Text" onPick={insert} />
          </Group>
        </Group>
        {isLinking && (
          <LinkPanel
            key={editor.getAttributes('link').href}
            editor={editor}
            onClose={() => setLinking(false)}
          />
        )}
        <EditorContent editor={editor} />
        {editor.isActive('liquid') && (
          <ChipPanel key={editor.state.selection.from} editor={editor} />
        )}
      </div>
    </div>
  );
}

interface FormatProps {
  label: string;
  icon: LucideIcon;
  isOn: boolean;
  onClick(): void;
}

function Format({ label, icon: Icon, isOn, onClick }: FormatProps) {
  return (
    <ActionIcon
      variant={isOn ? 'light' : 'subtle'}
      color={isOn ? undefined : 'gray'}
      aria-label={label}
      aria-pressed={isOn}
      title={label}
      // The text keeps its selection.
      onMouseDown={(event) => event.preventDefault()}
      onClick={onClick}
    >
      <Icon size={16} />
    </ActionIcon>
  );
}

function LinkPanel({ editor, onClose }: { editor: Editor; onClose(): void }) {
  const { href, untracked = false } = editor.getAttributes('link');
  const [link, setLink] = useState({ url: String(href ?? ''), untracked: Boolean(untracked) });
  const [problem, setProblem] = useState<string>();
  const wholeLink = () => editor.chain().focus().extendMarkRange('link');
  const panel = useRef<HTMLDivElement>(null);
  const address = () => panel.current?.querySelector('input');

  function apply(): void {
    const attrs = { href: withScheme(link.url.trim()), untracked: link.untracked };
    if (!attrs.href || !editor.can().setLink(attrs)) {
      setProblem('Enter a web address, such as https://shop.example.');
      return;
    }
    if (editor.state.selection.empty && !href) {
      wholeLink()
        .insertContent({ type: 'text', text: attrs.href, marks: [{ type: 'link', attrs }] })
        .run();
    } else wholeLink().setLink(attrs).run();
    onClose();
  }

  function remove(): void {
    wholeLink().unsetLink().run();
    onClose();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.target !== address()) return;
    event.preventDefault();
    apply();
  }

  return (
    <Stack ref={panel} gap="xs" p="xs" className={classes.textPanel} onKeyDown={onKeyDown}>
      <LinkFields
        {...link}
        error={problem}
        onChange={(change) => setLink({ ...link, ...change })}
      />
      <Group gap="xs" justify="flex-end">
        <Button size="xs" variant="default" onClick={href ? remove : onClose}>
          {href ? 'Remove the link' : 'Cancel'}
        </Button>
        <Button size="xs" onClick={apply}>
          Set the link
        </Button>
      </Group>
    </Stack>
  );
}

function ChipPanel({ editor }: { editor: Editor }) {
  const { from } = editor.state.selection;
  const change = (code: string) =>
    editor.chain().updateAttributes('liquid', { code }).setNodeSelection(from).run();
  const [code, setCode] = useState(String(editor.getAttributes('liquid').code));

  return (
    <Stack p="xs" className={classes.textPanel}>
      <TextInput
        label="Its Liquid"
        size="xs"
        spellCheck={false}
        styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
        value={code}
        onChange={({ target }) => {
          setCode(target.value);
          change(target.value);
        }}
      />
    </Stack>
  );
}
