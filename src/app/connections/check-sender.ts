import { domainToASCII } from 'node:url';
import { get } from '../../domain/catalog/lookup.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { checkDomain, type SenderCheck } from '../../providers/sender-dns/check.ts';
import { isDomain, isSelector } from '../../providers/sender-dns/domain.ts';
import type { Caller } from '../access/permissions.ts';
import { openConnection, type ProviderDeps } from './open-connection.ts';

export interface SenderQuestion {
  readonly connection: string;
  readonly domain?: string | null;
  readonly selector?: string | null;
}

/** Reads the DNS records of the domain that a connection's mail is from. */
export async function checkSender(
  app: ProviderDeps,
  caller: Caller,
  question: SenderQuestion,
): Promise<SenderCheck> {
  app.authorize(caller, 'edit');
  const { id, settings } = get(app.catalog, 'connections', question.connection);
  const { provider, context } = openConnection(app, id);
  if (provider.channel !== 'email' || !provider.send) {
    throw badInput('connection', `Baton sends no mail through ${provider.name}.`);
  }

  const usual = `${settings.from ?? settings.dkimDomain ?? ''}`.split('@').at(-1);
  const domain = question.domain?.trim() || usual;
  if (!domain) throw badInput('domain', 'The connection has no from address, so enter a domain.');
  if (!isDomain(domain)) throw badInput('domain', 'This must be a domain, such as example.com.');

  const selector = question.selector?.trim() || undefined;
  if (selector && !isSelector(selector)) {
    throw badInput('selector', 'A selector has only letters, digits, "-", "_" and dots.');
  }
  return checkDomain(provider, context, domainToASCII(domain), selector);
}
