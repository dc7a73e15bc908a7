// The account's own sites. A link that anyone could have sent is used only if it leads to one.
import { getDomain, getPublicSuffix } from 'tldts';
import type { Catalog } from '../catalog/catalog.ts';
import { isLive } from '../catalog/entity.ts';
import { distinctTexts } from '../catalog/input.ts';
import { memoized } from '../catalog/memo.ts';
import { badInput } from '../common/refusal.ts';
import { effectiveDetail } from '../experience/vehicle.ts';

const SITES_MAX = 100;
/** So that a shop at one of a hosting service's subdomains does not own the others. */
const SUFFIXES = { allowPrivateDomains: true };
const LINK_IN_TEXT = /(?:https?:|\bwww\.|^\s*[/\\]{2})\S*/gi;

function hostOf(link: string): string | undefined {
  const text = link.trim().replaceAll('\\', '/');
  const whole = /^https?:/i.test(text) ? text : `https://${text.replace(/^\/+/, '')}`;
  return URL.parse(whole)?.hostname || undefined;
}

/** Takes host names, or URLs as people paste them. */
export function validSites(sites: readonly string[] | null): readonly string[] {
  const hosts = distinctTexts('sites', sites, SITES_MAX).map((site) => {
    const host = hostOf(site.replace(/^\*\./, ''));
    if (!host || !/^[\w.:[\]-]+$/.test(host)) {
      throw badInput('sites', `"${site}" is not a host name such as shop.example.`);
    }
    if (host !== 'localhost' && getPublicSuffix(host, SUFFIXES) === host) {
      throw badInput(
        'sites',
        `Anyone can have a site under "${host}". Give your own name in full.`,
      );
    }
    return host;
  });
  return [...new Set(hosts)];
}

const senderHosts = memoized(({ connections, experiences }: Catalog): string[] => {
  const senders = [
    ...[...connections.values()].filter(isLive).map(({ settings }) => settings.from),
    ...[...experiences.values()].filter(isLive).map(({ vehicle }) => effectiveDetail(vehicle).from),
  ];
  return senders.flatMap((from) => /@([^\s@>{}]+)>?\s*$/.exec(String(from ?? ''))?.[1] ?? []);
});

/** Those in the settings, or else the registrable domains of Baton's own URL and of the senders. */
export function sitesOf(catalog: Catalog, publicUrl: string): readonly string[] {
  if (catalog.settings.sites.length > 0) return catalog.settings.sites;

  const hosts = [...new Set([publicUrl, ...senderHosts(catalog)])].flatMap(
    (each) => hostOf(each) ?? [],
  );
  return [...new Set(hosts.map((host) => getDomain(host, SUFFIXES) ?? host))];
}

/** A page may always link to its own host. */
export function withPage(sites: readonly string[], page: string | null | undefined) {
  const host = page && /^https?:/i.test(page) && hostOf(page);
  return host ? [...sites, host] : sites;
}

/** A bare path is on whichever site shows it. A site includes its subdomains. */
export function isOnSites(link: string, sites: readonly string[]): boolean {
  // A mail program ends a link at one of these, and may start another.
  if (/[\t\n\r"<>]/.test(link)) return false;
  if (/^\/(?![/\\])/.test(link)) return true;
  const host = hostOf(link);
  return sites.some((site) => host === site || host?.endsWith(`.${site}`));
}

/** Mail programs make links of addresses in plain text too. */
export function linksElsewhere(text: string, sites: readonly string[]): boolean {
  return (text.match(LINK_IN_TEXT) ?? []).some((link) => !isOnSites(link, sites));
}
