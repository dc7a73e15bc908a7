type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | boolean | undefined>;

/** Children are nodes or text, so nothing that a widget is given can become markup. */
export function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Name] {
  const made = document.createElement(name);
  for (const [attribute, value] of Object.entries(attributes)) {
    if (value || value === '') made.setAttribute(attribute, value === true ? '' : value);
  }
  made.append(...children.filter((child): child is Node | string => !!child));
  return made;
}

const CODE_SCHEMES = /^(javascript|vbscript|data|blob|file):$/;

/** Nothing, for a link that is empty or could run code. It is read as the browser would read it. */
export function safeUrl(link: string | undefined): string | undefined {
  try {
    const url = link ? new URL(link, document.baseURI) : undefined;
    return url && !CODE_SCHEMES.test(url.protocol) ? url.href : undefined;
  } catch {
    return undefined;
  }
}

/** A picture that fails to load leaves no hole. */
export function picture(link: string | undefined, alt = ''): HTMLElement | undefined {
  const src = safeUrl(link);
  if (!src) return undefined;
  const image = element('img', { src, alt });
  image.addEventListener('error', () => image.remove());
  return image;
}

/** A detail is free JSON, so a list may be anything. */
export function listOf<T>(list: T[] | undefined): T[] {
  return Array.isArray(list) ? list.filter(Boolean) : [];
}
