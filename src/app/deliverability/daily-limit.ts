import { integerBetween } from '../../domain/catalog/input.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { channelOf } from '../../domain/channel/channel.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { setWarmUp } from '../../domain/connection/commands.ts';
import type { Connection } from '../../domain/connection/connection.ts';
import { daysToSend, isWarmingUp, limitOf, usedIn } from '../../domain/message/pace.ts';
import { getProvider } from '../../providers/registry.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads, Uses } from '../services.ts';

const MAILS_MAX = 2 ** 31 - 1;

export interface DailyLimit {
  readonly limit: number;
  readonly used: number;
  readonly isWarmingUp: boolean;
  daysFor(mails: number): number;
}

export function dailyLimitOf(
  { clock, models }: Basics & Reads<'messages'>,
  connection: Connection,
): DailyLimit | undefined {
  const [usage, now] = [models.messages.usageOf(connection.id), clock.now()];
  const limit = limitOf(usage, 'day', connection, now);
  if (!Number.isFinite(limit)) return undefined;
  return {
    limit,
    used: usedIn(usage, 'day', now),
    isWarmingUp: isWarmingUp(usage, connection, now),
    daysFor: (mails) =>
      daysToSend(integerBetween('mails', mails, 0, MAILS_MAX), usage, connection, now),
  };
}

export async function warmUpConnection(
  app: Basics & Uses<'change'> & Reads<'runner'>,
  caller: Caller,
  id: string,
  from: number | null,
): Promise<Connection> {
  app.authorize(caller, 'administer');
  await app.models.runner.caughtUp();
  const connection = get(app.catalog, 'connections', id);
  const provider = getProvider(connection.providerId);
  if (!provider.send || !channelOf(provider).isMail) {
    throw badInput('id', `Baton sends no mail through "${connection.name}".`);
  }

  const { catalog } = await app.change(caller, setWarmUp(connection.id, from), 'administer');
  return get(catalog, 'connections', connection.id);
}
