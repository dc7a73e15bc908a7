import { use } from 'react';
import type { AnyForm } from '../../forms/fields.ts';
import { MessageScope } from '../../forms/personal/scope.ts';
import { PersonalText } from '../../forms/personal-text.tsx';
import { ProviderFields } from '../../integrations/provider-fields.tsx';
import type { Provider } from '../../integrations/providers.ts';
import { MailFields } from '../../mail/mail-fields.tsx';
import { Section } from '../../ui/section.tsx';
import type { ExperienceForm } from './values.ts';

/** What an outside provider sends, or which of its lists is kept in step. */
export function MessageFields({ form, provider }: { form: ExperienceForm; provider?: Provider }) {
  if (form.values.mode === 'sync') {
    const fields = provider?.exportForm?.fields ?? [];
    return (
      fields.length > 0 && (
        <Section title="List">
          <ProviderFields form={form} path="detail" fields={fields} />
        </Section>
      )
    );
  }

  return (
    <Section title="Content">
      <ContentFields form={form} path="detail" provider={provider} />
    </Section>
  );
}

const MARKETING_ONLY = ['stopLine', 'trackLinks'];

interface ContentFieldsProps {
  form: AnyForm;
  path: string;
  provider?: Provider;
}

export function ContentFields({ form, path, provider }: ContentFieldsProps) {
  const { transactional } = use(MessageScope);
  if (provider?.channel === 'email') return <MailFields form={form} path={path} />;

  const fields = (provider?.sendForm?.fields ?? []).filter(
    ({ name }) => !(transactional && MARKETING_ONLY.includes(name)),
  );
  return fields.length > 0 ? (
    <ProviderFields form={form} path={path} fields={fields} isPersonal />
  ) : (
    <PersonalText
      label="Message"
      placeholder="Optional"
      description="It is sent along with who the person is."
      rows={4}
      {...form.getInputProps(`${path}.message`)}
    />
  );
}
