import type { Catalog } from '../../domain/catalog/catalog.ts';
import { channelOf } from '../../domain/channel/channel.ts';
import { badInput } from '../../domain/common/refusal.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { effectiveDetail } from '../../domain/experience/vehicle.ts';
import { outlineOf } from '../../domain/mail/body.ts';
import { checkFixedAddresses } from '../../providers/mail.ts';
import { getProvider } from '../../providers/registry.ts';
import { checkDetail } from '../../providers/settings.ts';

/** Refuses a detail that its provider could show or send to nobody. */
export function checkIsSendable({ connections }: Catalog, { name, vehicle }: Experience): void {
  const detail = effectiveDetail(vehicle);
  checkDetail(getProvider(vehicle.providerId), vehicle.mode, outlineOf(vehicle));
  if (!channelOf(vehicle).isMail) return;

  checkFixedAddresses(detail);
  if (detail.from || connections.get(vehicle.connectionId ?? '')?.settings.from) return;
  throw badInput(
    'detail.from',
    `"${name}" needs a from address, in its detail or in the settings of its connection.`,
  );
}
