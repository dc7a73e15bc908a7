import { Checkbox } from '@mantine/core';
import { PersonalText } from '../../forms/personal-text.tsx';

/** `shop.example/sale` is meant as a web address, and would be a relative link. */
export const withScheme = (url: string) =>
  /^[\w-]+(\.[\w-]+)+([/?#]|$)/.test(url) ? `https://${url}` : url;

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
