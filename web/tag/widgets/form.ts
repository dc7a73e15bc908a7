import type { FormField, WidgetDetail } from './detail.ts';
import { element, listOf } from './dom.ts';

/** What a form says about the person, as the standard schema has it. */
export interface Lead {
  email?: string;
  profile: Record<string, unknown>;
}

const USUAL_FIELDS: Record<string, Partial<FormField> & { autocomplete: string }> = {
  email: { label: 'Email', type: 'email', required: true, autocomplete: 'email' },
  name: { label: 'Name', autocomplete: 'name' },
  firstName: { label: 'First name', autocomplete: 'given-name' },
  lastName: { label: 'Last name', autocomplete: 'family-name' },
  phone: { label: 'Phone', type: 'tel', autocomplete: 'tel' },
  cell: { label: 'Mobile phone', type: 'tel', autocomplete: 'tel' },
  jobTitle: { label: 'Job title', autocomplete: 'organization-title' },
};

function controlFor(field: FormField): HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement {
  const { name, type, options, placeholder, required } = field;
  const attributes = {
    name,
    required,
    placeholder,
    autocomplete: USUAL_FIELDS[name]?.autocomplete,
  };

  if (options) {
    const choices = ['', ...listOf(options)].map((option) => element('option', {}, option));
    return element('select', attributes, ...choices);
  }
  if (type === 'textarea') return element('textarea', { ...attributes, maxlength: '2000' });
  // Browsers take `ana@gmail`, which no mail reaches.
  const pattern = type === 'email' && '.+@.+\\..+';
  return element('input', { ...attributes, type, pattern, maxlength: '254', step: 'any' });
}

export function leadForm(
  { fields, consent, topics, smsConsent }: WidgetDetail,
  actions: HTMLElement,
  onSubmit: (lead: Lead | undefined) => void,
): HTMLFormElement {
  const rows = listOf(fields ?? [{ name: 'email' }]).map((given) => {
    const field = { ...USUAL_FIELDS[given.name], ...given };
    return { field, control: controlFor(field) };
  });
  const checkbox = element('input', { type: 'checkbox', required: consent?.required });
  const topicBoxes = listOf(topics ?? []).map(({ topic, label }) => ({
    topic,
    label: label || topic,
    box: element('input', { type: 'checkbox' }),
  }));
  const smsBox = element('input', { type: 'checkbox' });
  const rowOf = (name: string) => rows.find(({ field }) => field.name === name);
  const phone = rowOf('cell') ?? rowOf('phone');
  // A yes to texts is for one number, which the server reads without guessing its country.
  smsBox.addEventListener('change', () => {
    if (!phone) return;
    const { field, control } = phone;
    control.required = smsBox.checked || Boolean(field.required);
    control.title = smsBox.checked ? 'Start with + and your country code.' : '';
    control.setAttribute('pattern', smsBox.checked ? '\\s*\\(?\\+\\d.{6,}' : '.*');
  });

  const form = element(
    'form',
    {},
    ...rows.map(({ field, control }) =>
      element('label', { class: 'field' }, element('span', {}, field.label ?? field.name), control),
    ),
    ...topicBoxes.map(({ box, label }) => element('label', { class: 'consent' }, box, label)),
    consent?.label && element('label', { class: 'consent' }, checkbox, consent.label),
    phone && smsConsent?.label && element('label', { class: 'consent' }, smsBox, smsConsent.label),
    actions,
  );

  form.addEventListener('submit', (event) => {
    event.preventDefault();
    const answers = rows.flatMap(({ field, control }) => {
      const value = control.value.trim();
      return value ? [[field.name, field.type === 'number' ? Number(value) : value]] : [];
    });
    const ticked = topicBoxes.flatMap(({ topic, box }) => (box.checked ? [[topic, true]] : []));
    if (checkbox.checked) ticked.push(['email', true]);
    if (smsBox.checked) ticked.push(['sms', true]);
    if (ticked.length > 0) answers.push(['consent', Object.fromEntries(ticked)] as never);

    const { email, ...profile } = Object.fromEntries(answers);
    onSubmit(answers.length > 0 ? { email, profile } : undefined);
  });
  return form;
}
