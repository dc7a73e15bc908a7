// What a starter's mails need to know of the shop, and which of it has to be asked for.
import { isAddress } from '../../activity/identifiers.ts';
import type { Context } from '../../catalog/context.ts';
import { boundedText, LABEL_LENGTH_MAX } from '../../catalog/input.ts';
import { allLive, get } from '../../catalog/lookup.ts';
import { badInput } from '../../common/refusal.ts';
import type { Connection } from '../../connection/connection.ts';
import { isWebUrl } from '../../content/escape.ts';

const LINK_LENGTH_MAX = 2_000;
const HOST = /^[\w.:[\]-]+$/;

type Surroundings = Pick<Context, 'catalog' | 'providerOf'>;

export type QuestionKey = 'connection' | 'from' | 'shopName' | 'shopUrl';
export type Answers = { readonly [Key in QuestionKey]?: string | null };

export interface Question {
  readonly key: QuestionKey;
  readonly label: string;
  readonly help: string;
  /** A likely answer, which is not taken unless it is given back. */
  readonly suggestion?: string;
  readonly choices?: readonly { readonly value: string; readonly label: string }[];
}

export interface Shop {
  readonly name: string;
  readonly url: URL;
  /** That link, unless the brand has the same, whose later changes the mails then follow. */
  readonly siteUrl?: string;
  readonly connection?: Connection;
  /** Only what the connection does not say, so that the mails follow its later changes. */
  readonly sender: { readonly from?: string; readonly fromName?: string };
}

export function mailConnections({ catalog, providerOf }: Surroundings): Connection[] {
  return allLive(catalog, 'connections').filter(({ providerId }) => {
    const provider = providerOf(providerId);
    return provider?.channel === 'email' && provider.modes.includes('send');
  });
}

function connectionFor(context: Surroundings, idOrSlug: Answers['connection']) {
  const all = mailConnections(context);
  if (!idOrSlug) return all.length === 1 ? all[0] : undefined;

  const connection = get(context.catalog, 'connections', idOrSlug, 'connection');
  if (all.includes(connection)) return connection;
  throw badInput('connection', `"${connection.name}" does not send mail.`);
}

function settingOf(connection: Connection | undefined, key: 'from' | 'fromName') {
  const value = connection?.settings[key];
  return (typeof value === 'string' && value.trim()) || undefined;
}

/** What is left to ask depends on the connection, so of several, that comes first and alone. */
export function questionsFor(context: Surroundings, chosen?: Answers['connection']): Question[] {
  const connections = mailConnections(context);
  const connection = connectionFor(context, chosen);
  const { sites, brand } = context.catalog.settings;
  const from = settingOf(connection, 'from');
  const likelyHost = sites[0] ?? from?.split('@')[1];

  const questions: Question[] = [];
  if (connections.length > 1) {
    const choices = connections.map(({ id, name }) => ({ value: id, label: name }));
    const help = 'Several of your connections send mail.';
    questions.push({ key: 'connection', label: 'Connection', help, choices });
    if (!connection) return questions;
  }
  if (connection && !from) {
    const help = `"${connection.name}" has no from address of its own.`;
    questions.push({ key: 'from', label: 'From address', help });
  }
  if (!settingOf(connection, 'fromName') && !brand.name) {
    const help = "It heads each mail, and is the sender's name.";
    questions.push({ key: 'shopName', label: 'Shop name', help });
  }
  if (sites.length !== 1 && !brand.url) {
    const suggestion = likelyHost && `https://${likelyHost}`;
    const help = "Where the mails' buttons lead.";
    questions.push({ key: 'shopUrl', label: 'Shop link', help, suggestion });
  }
  return questions;
}

/** An answer to a question that was not asked wins over the settings. */
export function shopFrom(context: Surroundings, answers: Answers): Shop {
  const open = questionsFor(context, answers.connection).find(({ key }) => !answers[key]?.trim());
  if (open) throw badInput(open.key, `"${open.key}" needs an answer. ${open.help}`);

  const connection = connectionFor(context, answers.connection);
  const from = boundedText('from', answers.from, LABEL_LENGTH_MAX) ?? undefined;
  if (from && !isAddress(from)) {
    throw badInput('from', '"from" must be one email address, without a name.');
  }
  const { sites, brand } = context.catalog.settings;
  const ownName = settingOf(connection, 'fromName');
  const fromName =
    boundedText('shopName', answers.shopName, LABEL_LENGTH_MAX) ?? (ownName ? null : brand.name);
  const link = boundedText('shopUrl', answers.shopUrl, LINK_LENGTH_MAX);
  const url = validLink(link ?? brand.url ?? sites[0] ?? '');
  return {
    name: brand.name ?? fromName ?? ownName ?? '',
    url,
    siteUrl: link || !brand.url ? url.href.replaceAll('{', '%7B') : undefined,
    connection,
    sender: { ...(from && { from }), ...(fromName && { fromName }) },
  };
}

/** Takes a bare host name too, as people type one. */
function validLink(text: string): URL {
  const hasScheme = /^[a-z][a-z\d+-]*:(?!\d)/i.test(text);
  const url = URL.parse(hasScheme ? text : `https://${text}`);
  if (url && isWebUrl(url.href) && HOST.test(url.host) && !url.username) return url;
  throw badInput('shopUrl', '"shopUrl" must be a link such as https://shop.example.');
}
