import type { PageRule } from '../experience/experience.ts';
import { likeMatcher } from '../rules/pattern.ts';

const SCHEME = /^(?:[a-z][a-z\d+.-]*:)?\/\//i;

/** The host in lower case, and the path without a final slash. */
function hostAndPath(url: string): [host: string, path: string] {
  const [bare = ''] = url.trim().replace(SCHEME, '').split(/[?#]/, 1);
  const [host = '', ...steps] = bare.split('/');
  return [host.toLowerCase(), steps.filter((step) => step !== '').join('/')];
}

const MATCHES: Record<PageRule['match'], (value: string, url: string) => boolean> = {
  EXACT: (value, url) => url === value,
  CONTAINS: (value, url) => url.includes(value),

  SIMPLE(value, url) {
    const [wantedHost, wantedPath] = hostAndPath(value);
    const [host, path] = hostAndPath(url);
    return path === wantedPath && (wantedHost === '' || host === wantedHost);
  },

  // A pattern may start at the scheme, the host or the path, and need not allow for a query.
  GLOB(value, url) {
    const fromHost = url.replace(SCHEME, '');
    const fromPath = fromHost.replace(/^[^/]*/, '');
    const fits = likeMatcher(value);
    return [url, fromHost, fromPath].some(
      (form) => fits(form) || fits(form.split(/[?#]/, 1)[0] ?? ''),
    );
  },
};

/** Why an experience may not show on this page, if it may not. An exclusion wins. */
export function pageProblem(rules: readonly PageRule[], url?: string | null): string | undefined {
  if (rules.length === 0) return undefined;
  const fits = ({ match, value }: PageRule) => url != null && MATCHES[match](value, url);
  const show = ({ match, value }: PageRule) => `${match} "${value}"`;

  const exclusion = rules.find((rule) => rule.exclude && fits(rule));
  if (exclusion) return `The page is excluded by the rule ${show(exclusion)}.`;

  const wanted = rules.filter(({ exclude }) => !exclude);
  if (wanted.length === 0 || wanted.some(fits)) return undefined;
  const problem = url == null ? 'No page was given for' : 'The page fits none of';
  return `${problem} its page rules: ${wanted.map(show).join(', ')}.`;
}
