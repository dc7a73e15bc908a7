import { Ctx, ID, Query, Resolver } from 'type-graphql';
import { listProviders } from '../../app/connections/connections.ts';
import type { Json, JsonObject } from '../../domain/common/json.ts';
import { type FormField, type FormFieldKind, fieldsOf } from '../../providers/form.ts';
import type { Provider, SettingsSchema } from '../../providers/provider.ts';
import { formOf } from '../../providers/settings.ts';
import type { GraphqlContext } from '../common/context.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { JsonScalar } from '../common/scalars.ts';

const FormFieldKindEnum = enumType<FormFieldKind>('FormFieldKind', 'The control for a setting.', {
  TEXT: 'One line of text.',
  LONG_TEXT: 'Several lines of text.',
  HTML: 'An HTML body.',
  URL: 'An http or https URL.',
  EMAIL: 'One email address.',
  NUMBER: 'A number.',
  BOOLEAN: 'Yes or no.',
  CHOICE: 'One of `choices`.',
});

@objectType('FormField', "One of a provider's settings.")
class FormFieldType implements FormField {
  @field(() => String, 'Its key in the settings.')
  name!: string;

  @field(() => String, 'Its name for people.')
  label!: string;

  @optionalField(() => String, 'What to enter.')
  description!: string | undefined;

  @field(() => FormFieldKindEnum, 'The control that fits it.')
  kind!: FormFieldKind;

  @field(() => Boolean, 'Whether it needs a value.')
  required!: boolean;

  @field(() => Boolean, 'Whether it is stored encrypted and never shown again.')
  secret!: boolean;

  @field(() => [String], 'The values of a CHOICE.')
  choices!: readonly string[];

  @optionalField(() => JsonScalar, 'What it is when left out.')
  defaultValue!: Json | undefined;
}

@objectType('Form', 'The settings that a provider takes in one place.')
class FormType {
  @field(() => [FormFieldType], 'The settings, in order.')
  fields!: FormField[];

  @field(() => JsonScalar, 'The same as JSON Schema, with every constraint.')
  jsonSchema!: JsonObject;
}

@objectType('Provider', 'Where an experience or an audience can go.')
class ProviderType {
  @field(() => ID, 'Give it as `provider`.')
  slug!: string;

  @field(() => String, 'Its name for people.')
  name!: string;

  @field(() => String, 'web, email, sms, push, ads or webhook.')
  channel!: string;

  @field(() => [String], '`show`, `send` or `sync`, the default first.')
  modes!: readonly string[];

  @field(() => Boolean, 'Whether its campaigns can be imported.')
  canImport!: boolean;

  @optionalField(() => String, "What to do with a connection's `callbackUrl`.")
  callbackHelp?: string;

  @optionalField(() => FormType, "A connection's settings. Absent if it needs no connection.")
  connectionForm?: FormType;

  @optionalField(() => FormType, "An export's settings, or a syncing experience's detail.")
  exportForm?: FormType;

  @optionalField(() => FormType, "A sending experience's detail.")
  sendForm?: FormType;
}

function formFor(schema: SettingsSchema | undefined): FormType | undefined {
  return schema && { fields: fieldsOf(schema), jsonSchema: formOf(schema) };
}

function describe(provider: Provider): ProviderType {
  const { slug, name, channel, modes, callbackHelp } = provider;
  return {
    slug,
    name,
    channel,
    modes,
    callbackHelp,
    canImport: provider.listCampaigns !== undefined,
    connectionForm: formFor(provider.connection?.settings),
    exportForm: formFor(provider.sync?.settings),
    sendForm: formFor(provider.send?.detail),
  };
}

@Resolver()
export class ProviderResolver {
  @Query(() => [ProviderType], { description: 'Every provider, with the forms of its settings.' })
  providers(@Ctx() { app, caller }: GraphqlContext) {
    return listProviders(app, caller).map(describe);
  }
}
