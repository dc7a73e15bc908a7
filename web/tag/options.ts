/** What `jstag.init` takes. A plugin may add options of its own. */
export interface TagOptions {
  /** The script that the loader fetches. */
  src?: string;
  /** Baton's address. It is taken from `src`, unless given. */
  url?: string;
  /** A WRITE key. */
  key?: string;
  /** Proof of who is signed in, from the site's own server. */
  identityToken?: string;
  cid?: string;
  stream?: string;

  cookie?: string;
  sesname?: string;
  sessecs?: number;
  cookies?: { domain?: string };
  requireConsent?: boolean;

  /** URL parameters to add to each event. */
  qsargs?: string[];
  blocked?: boolean;
  spa?: boolean;

  entity?: { preload?: boolean; refresh?: boolean };
  segments?: { storageKey?: string; defaultSegments?: string[] };
  widgets?: boolean;
  poll?: { retries?: number; interval?: number };
  push?: { connection?: string; worker?: string; scope?: string };
  [option: string]: unknown;
}
