import { ActionIcon, Menu, Textarea, TextInput, Tooltip } from '@mantine/core';
import { UserRoundPlus } from 'lucide-react';
import { type ChangeEvent, createContext, type ReactNode, use, useRef } from 'react';
import { Can } from '../session/roles.tsx';

const SNIPPETS = {
  'First name': "{{ firstName | default: 'there' }}",
  'Last name': '{{ lastName }}',
  City: '{{ city }}',
  'Number of orders': '{{ purchaseCount | default: 0 }}',
  'Amount spent': '{{ netSpent | default: 0 | money }}',
  'Value of the cart': '{{ cartValue | money }}',
  'Date of the last order': "{{ lastPurchase | date: '%B %-d' }}",
  'Link to the cart': '{{ cartUrl }}',
};

/** What else the texts inside can speak of, as Liquid by label. */
export const MoreSnippets = createContext<Readonly<Record<string, string>>>({});

interface PersonalTextProps {
  label: string;
  description?: ReactNode;
  placeholder?: string;
  /** Makes it a text area. */
  rows?: number;
  isCode?: boolean;
  value?: string;
  onChange(value: string | ChangeEvent): void;
}

/** Text that may speak of the person who reads it. */
export function PersonalText({ rows, isCode, ...props }: PersonalTextProps) {
  const input = useRef<HTMLInputElement & HTMLTextAreaElement>(null);
  const snippets = { ...use(MoreSnippets), ...SNIPPETS };

  function insert(snippet: string) {
    const text = props.value ?? '';
    const start = input.current?.selectionStart ?? text.length;
    props.onChange(
      text.slice(0, start) + snippet + text.slice(input.current?.selectionEnd ?? start),
    );
  }

  const rightSection = (
    <Can>
      <Menu>
        <Menu.Target>
          <Tooltip label="Insert a detail of the person">
            <ActionIcon variant="subtle" color="gray" aria-label={`Personalize: ${props.label}`}>
              <UserRoundPlus size={16} />
            </ActionIcon>
          </Tooltip>
        </Menu.Target>
        <Menu.Dropdown>
          {Object.entries(snippets).map(([label, snippet]) => (
            <Menu.Item key={label} onClick={() => insert(snippet)}>
              {label}
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
    </Can>
  );

  if (!rows) return <TextInput {...props} ref={input} rightSection={rightSection} />;
  return (
    <Textarea
      {...props}
      ref={input}
      rows={rows}
      resize="vertical"
      spellCheck={!isCode}
      rightSection={rightSection}
      styles={{
        section: { bottom: 'auto', height: 36 },
        input: isCode ? { fontFamily: 'var(--mantine-font-family-monospace)' } : {},
      }}
    />
  );
}
