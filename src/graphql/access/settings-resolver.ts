import { Ctx, FieldResolver, Float, Int, Mutation, Query, Resolver, Root } from 'type-graphql';
import { pausedSince, resumeSending } from '../../app/outbox/restore-pause.ts';
import { currenciesLeftOut } from '../../app/profiles/currencies.ts';
import { type SettingsPatch, updateSettings } from '../../domain/settings/commands.ts';
import { REVENUE_WINDOW_DAYS_MAX, type Settings } from '../../domain/settings/settings.ts';
import { sitesOf } from '../../domain/settings/sites.ts';
import { CapType } from '../common/cap.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  expectedVersionArg,
  field,
  inputType,
  objectType,
  optionalField,
} from '../common/decorators.ts';
import { DateTime } from '../common/scalars.ts';
import { BroadcastGuardInput, BroadcastGuardType, GUARD } from '../deliverability/guard-types.ts';
import { BrandInput, BrandType } from '../mail/brand-types.ts';

const CHANNEL_CAP = 'A cap across all experiences of a channel.';
const TIME_ZONE = 'The zone of times that name none, such as Europe/Oslo.';
const CURRENCY = 'The ISO 4217 code of the currency that sums are in, and amounts that name none.';
const RATES = 'What other currencies are worth. Amounts in one with no rate are left out of sums.';
const RATE = "The worth of another currency in the account's.";
const OPT_IN = 'The channels on which a person has to have granted consent.';
const PUBLIC_FIELDS = 'The profile fields that a WRITE key may read.';
const CHANNEL_CAPS = 'Caps across all experiences of a channel. A channel may have several.';
const SITES = 'The hosts, with their subdomains, that a link from an unproven event may lead to.';
const QUIET_HOURS = "When no mail or notification leaves, in each person's own zone.";
const REVENUE_WINDOW = 'For how many days after a click or a delivery a message earns an order.';
const BRAND = 'How every mail of blocks looks.';
const SEND_OVERDUE = 'Also send what fell due before the restore, which may have gone out already.';

@objectType('QuietHours', QUIET_HOURS)
@inputType('QuietHoursInput', QUIET_HOURS)
class QuietHoursType {
  @field(() => String, 'When they start, such as 21:00.')
  from!: string;

  @field(() => String, 'When they end, such as 08:00.')
  until!: string;
}

@objectType('ChannelCap', CHANNEL_CAP)
@inputType('ChannelCapInput', CHANNEL_CAP)
class ChannelCapType extends CapType {
  @field(() => String, 'web, email, sms, push, ads or webhook.')
  channel!: string;
}

@objectType('ExchangeRate', RATE)
@inputType('ExchangeRateInput', RATE)
class ExchangeRateType {
  @field(() => String, 'Its ISO 4217 code.')
  currency!: string;

  @field(() => Float, "What one of it is worth in the account's currency.")
  rate!: number;
}

@objectType('CurrencyLeftOut', 'A currency of orders that has no rate, and so is in no sum.')
class CurrencyLeftOutType {
  @field(() => String, 'Its code.')
  currency!: string;

  @field(() => Int, 'How many people have amounts in it that are left out.')
  people!: number;

  @field(() => Float, 'Those amounts, less refunds, in that currency.')
  amount!: number;
}

@objectType('Settings', "The account's settings.")
export class SettingsType {
  @field(() => Int, 'Pass it as `expectedVersion`.')
  version!: number;

  @field(() => String, TIME_ZONE)
  timeZone!: string;

  @optionalField(() => String, CURRENCY)
  currency!: string | null;

  @field(() => [ExchangeRateType], RATES)
  exchangeRates!: ExchangeRateType[];

  @field(() => [String], OPT_IN)
  optInChannels!: string[];

  @field(() => [String], PUBLIC_FIELDS)
  publicFields!: string[];

  @field(() => [ChannelCapType], CHANNEL_CAPS)
  channelCaps!: ChannelCapType[];

  @optionalField(() => QuietHoursType, QUIET_HOURS)
  quietHours!: QuietHoursType | null;

  @field(() => BroadcastGuardType, GUARD)
  broadcastGuard!: BroadcastGuardType;

  @field(() => Int, REVENUE_WINDOW)
  revenueWindowDays!: number;

  @field(() => BrandType, BRAND)
  brand!: BrandType;
}

@inputType('UpdateSettingsInput', 'An omitted setting is unchanged; `null` restores its default.')
class UpdateSettingsInput implements SettingsPatch {
  @optionalField(() => String, TIME_ZONE)
  timeZone?: string | null;

  @optionalField(
    () => String,
    `${CURRENCY} Changing it drops the rates, unless they are given too.`,
  )
  currency?: string | null;

  @optionalField(() => [ExchangeRateType], RATES)
  exchangeRates?: ExchangeRateType[] | null;

  @optionalField(() => [String], OPT_IN)
  optInChannels?: string[] | null;

  @optionalField(() => [String], PUBLIC_FIELDS)
  publicFields?: string[] | null;

  @optionalField(() => [ChannelCapType], CHANNEL_CAPS)
  channelCaps?: ChannelCapType[] | null;

  @optionalField(() => QuietHoursType, QUIET_HOURS)
  quietHours?: QuietHoursType | null;

  @optionalField(() => BroadcastGuardInput, GUARD)
  broadcastGuard?: BroadcastGuardInput | null;

  @optionalField(() => [String], SITES)
  sites?: string[] | null;

  @optionalField(() => Int, `${REVENUE_WINDOW} From 1 to ${REVENUE_WINDOW_DAYS_MAX}.`)
  revenueWindowDays?: number | null;

  @optionalField(() => BrandInput, BRAND)
  brand?: BrandInput | null;
}

@Resolver(() => SettingsType)
export class SettingsResolver {
  @FieldResolver(() => [String], { description: SITES })
  sites(@Root() settings: Settings, @Ctx() { app }: GraphqlContext) {
    return sitesOf({ ...app.catalog, settings }, app.publicUrl);
  }

  @FieldResolver(() => Boolean, {
    description: "Whether `sites` are worked out from BATON_PUBLIC_URL and the senders' addresses.",
  })
  hasDefaultSites(@Root() { sites }: Settings) {
    return sites.length === 0;
  }

  @Query(() => SettingsType, { description: "The account's settings." })
  settings(@Ctx() { app, caller }: GraphqlContext) {
    return app.read(caller).settings;
  }

  @Query(() => DateTime, { description: "The time by the server's clock." })
  now(@Ctx() { app, caller }: GraphqlContext) {
    app.authorize(caller, 'read');
    return app.clock.now();
  }

  @Query(() => [CurrencyLeftOutType], {
    description: 'What sums leave out for want of a rate. Most people first.',
  })
  currenciesLeftOut(@Ctx() { app, caller }: GraphqlContext) {
    return currenciesLeftOut(app, caller);
  }

  @Mutation(() => SettingsType, { description: "Changes the account's settings. Needs ADMIN." })
  @confirmable()
  async updateSettings(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => UpdateSettingsInput, 'The changes.') input: UpdateSettingsInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    const command = updateSettings(input, expectedVersion);
    return (await app.change(caller, command, 'administer')).catalog.settings;
  }

  @Mutation(() => SettingsType, {
    description: 'Ends the pause that a restore starts with. Needs ADMIN.',
  })
  resumeSending(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('sendOverdue', () => Boolean, SEND_OVERDUE, false) sendOverdue: boolean,
  ) {
    return resumeSending(app, caller, sendOverdue);
  }

  @FieldResolver(() => DateTime, {
    nullable: true,
    description: 'When a restore paused sending and exports, until `resumeSending`.',
  })
  sendingPausedAt(@Ctx() { app }: GraphqlContext) {
    return pausedSince(app);
  }
}
