import { Checkbox } from '@mantine/core';
import { PersonalText } from '../../forms/personal-text.tsx';

/** `shop.example/sale` and `help@shop.example` would be relative links. */
export function withScheme(url: string): string {
  if (/^[\w.+-]+@[\w-]+(\.[\w-]+)+$/.test(url)) return `mailto:${url}`;
  return /^[\w-]+(\.[\w-]+)+([/?#]|$)/.test(url) ? `https://${url}` : url;
}

interface LinkFieldsProps {
  url: string;
  untracked: boolean;
  error?: string;
  onChange(change: { url?: string; untracked?: boolean }): void;
}

export function LinkFields({ url, untracked, error, onChange }: LinkFieldsProps) {
  return (
    <>
      <PersonalText
        label="Link to"
        placeholder="https://"
        value={url}
        error={error}
        onChange={(typed) => onChange({ url: typed })}
        onBlur={() => withScheme(url) !== url && onChange({ url: withScheme(url) })}
      />
      <Checkbox
        label="Do not track this link"
        checked={untracked}
        onChange={({ target }) => onChange({ untracked: target.checked })}
      />
    </>
  );
}
