import { Box, Checkbox, Group, Select, Switch, TextInput } from '@mantine/core';
import { CONSENT_CHANNELS } from '../../../src/domain/activity/schema.ts';
import { REVENUE_WINDOW_DAYS_MAX } from '../../../src/domain/settings/settings.ts';
import { mutate, useData } from '../api/data.ts';
import { GuardSection } from '../deliverability/guard-section.tsx';
import { CapFields, capInput, capValues } from '../forms/cap-fields.tsx';
import { EditorForm } from '../forms/editor-form.tsx';
import { type AnyForm, needed, type Typed } from '../forms/fields.ts';
import { NumberField } from '../forms/number-field.tsx';
import { RowList } from '../forms/row-list.tsx';
import { useEditor } from '../forms/use-editor.ts';
import { CHANNELS, channelOf } from '../integrations/providers.ts';
import { Section } from '../ui/section.tsx';
import { Loaded } from '../ui/states.tsx';
import { CurrencySection } from './currency-section.tsx';
import { type Settings, SettingsQuery, UpdateSettings } from './settings.ts';
import { SettingsPage } from './settings-page.tsx';
import { ConfirmationAlert } from './topics/confirmation.tsx';
import { ZoneSelect } from './unit-selects.tsx';

const CHANNEL_OPTIONS = Object.entries(CHANNELS).map(([value, { label }]) => ({ value, label }));

export default function GeneralScreen() {
  return (
    <SettingsPage
      title="Settings"
      description="Rules that hold across every campaign. Administrators can change them."
    >
      <Box maw={800}>
        <Loaded query={useData(SettingsQuery)}>
          {({ settings }) => <GeneralForm settings={settings} />}
        </Loaded>
      </Box>
    </SettingsPage>
  );
}

function GeneralForm({ settings }: { settings: Settings }) {
  const { version, timeZone, currency, optInChannels, quietHours } = settings;
  const editor = useEditor({
    values: {
      timeZone,
      currency,
      exchangeRates: settings.exchangeRates.map(({ currency, rate }) => ({
        currency,
        rate: rate as Typed,
      })),
      revenueWindowDays: settings.revenueWindowDays as Typed,
      optInChannels,
      quietHours,
      broadcastGuard: settings.broadcastGuard,
      channelCaps: settings.channelCaps.map((cap) => ({ channel: cap.channel, ...capValues(cap) })),
    },
    validate: {
      revenueWindowDays: needed('Enter a number of days.'),
      broadcastGuard: {
        bouncePercent: needed('Enter a number.'),
        complaintPercent: needed('Enter a number.'),
        minimumMails: needed('Enter a number.'),
      },
      channelCaps: { count: needed('Enter a number.') },
      exchangeRates: { currency: needed('Choose a currency.'), rate: needed('Enter a rate.') },
    },
    save(values) {
      const channelCaps = values.channelCaps.flatMap(({ channel, ...typed }) => {
        const cap = capInput(typed);
        return cap ? { channel, ...cap } : [];
      });
      const exchangeRates = values.exchangeRates.map((each) => ({
        ...each,
        rate: Number(each.rate),
      }));
      const revenueWindowDays = Number(values.revenueWindowDays);
      const input = { ...values, channelCaps, exchangeRates, revenueWindowDays };
      return mutate(UpdateSettings, { version, input });
    },
    done: 'Settings saved',
  });
  const { form } = editor;

  return (
    <EditorForm editor={editor} needs="administer">
      <Section
        title="Time zone"
        description="For dates in audiences, schedules and results, and for people whose own zone is unknown."
      >
        <ZoneSelect aria-label="Time zone" maw={360} {...form.getInputProps('timeZone')} />
      </Section>
      <CurrencySection form={form} />
      <Section
        title="Revenue window"
        description="A message earns the orders placed this long after a click, or else after its delivery. A change holds for past messages too."
      >
        <NumberField
          aria-label="Revenue window in days"
          unit="days"
          w={140}
          isWhole
          min={1}
          max={REVENUE_WINDOW_DAYS_MAX}
          {...form.getInputProps('revenueWindowDays')}
        />
      </Section>
      <Section
        title="Frequency caps"
        description="How often one person may be reached on a channel, by all campaigns together."
      >
        <RowList
          form={form}
          path="channelCaps"
          noun="cap"
          blank={{ channel: 'email', count: 3, hours: '168' }}
        >
          {(row) => (
            <>
              <Select
                aria-label="Channel"
                w={140}
                allowDeselect={false}
                data={CHANNEL_OPTIONS}
                {...form.getInputProps(`${row}.channel`)}
              />
              <CapFields form={form} path={row} />
            </>
          )}
        </RowList>
      </Section>
      <QuietHours form={form} />
      <GuardSection form={form} />
      <Section
        title="Opt-in"
        description="On these channels, only people who have said yes are reached. SMS always needs a yes, and an opt-out always counts. For email, a sign-up from a form is then confirmed by mail (double opt-in)."
      >
        <Checkbox.Group
          aria-label="Channels that need an opt-in"
          {...form.getInputProps('optInChannels')}
        >
          <Group gap="xl">
            {CONSENT_CHANNELS.filter((channel) => channel !== 'sms').map((channel) => (
              <Checkbox key={channel} value={channel} label={channelOf(channel).label} />
            ))}
          </Group>
        </Checkbox.Group>
        {form.values.optInChannels.includes('email') && <ConfirmationAlert />}
      </Section>
    </EditorForm>
  );
}

function QuietHours({ form }: { form: AnyForm }) {
  const isOn = form.values.quietHours !== null;

  return (
    <Section
      title="Quiet hours"
      description="Mail, texts and push messages wait until these hours are over, in each person's own time zone. Without any, texts wait from 20:00 until 09:00."
    >
      <Switch
        label="Keep quiet hours"
        checked={isOn}
        onChange={() =>
          form.setFieldValue('quietHours', isOn ? null : { from: '21:00', until: '08:00' })
        }
      />
      {isOn && (
        <Group align="flex-start">
          <TextInput type="time" label="From" w={140} {...form.getInputProps('quietHours.from')} />
          <TextInput
            type="time"
            label="Until"
            w={140}
            {...form.getInputProps('quietHours.until')}
          />
        </Group>
      )}
    </Section>
  );
}
