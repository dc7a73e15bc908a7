// Google Merchant's XML: an RSS or Atom feed whose products have `g:` fields.
import { SaxesParser } from 'saxes';
import type { Text } from '../formats/text.ts';
import { badFile, type Row, type Table } from '../table.ts';
import { cleanText } from '../values/text.ts';

const GOOGLE_NAMESPACE = /base\.google\.com\/ns\/1\.0/;
const ROOTS = ['rss', 'feed', 'rdf:RDF'];
const PRODUCT_ELEMENTS = ['item', 'entry'];

export function isXml(sample: string): boolean {
  return /^\s*<[?!a-z]/i.test(sample);
}

/** The encoding that an XML file names, if it is one that bytes alone do not tell. */
export function declaredEncoding(sample: string): string | undefined {
  return /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)["']/i.exec(sample)?.[1];
}

export function merchantTable(text: Text): Table {
  return { format: 'XML', unit: 'line', favoursDecimalPoint: true, rows: () => rowsOf(text) };
}

async function* rowsOf(text: Text): AsyncIterable<Row> {
  const parser = new SaxesParser({ xmlns: false });
  const rows: Row[] = [];
  const prefixes = new Set(['g']);
  let product: { line: number; depth: number; own: Fields; google: Fields } | undefined;
  let [depth, content, blankLines] = [0, '', 0];

  const notAFeed = () => badFile('This is HTML or XML, but not an RSS or Atom feed of products.');
  parser.on('text', (more) => (content += more));
  parser.on('cdata', (more) => (content += more));
  parser.on('opentag', ({ name, attributes }) => {
    if (depth++ === 0 && !ROOTS.includes(name)) throw notAFeed();
    for (const [key, value] of Object.entries(attributes)) {
      if (key.startsWith('xmlns:') && GOOGLE_NAMESPACE.test(value)) prefixes.add(key.slice(6));
    }
    if (product && depth > product.depth + 1) return;

    // Atom gives a product's page as an attribute.
    const isPage = name === 'link' && (attributes.rel ?? 'alternate') === 'alternate';
    content = (isPage && attributes.href) || '';
    if (!product && PRODUCT_ELEMENTS.includes(name)) {
      product = { line: parser.line + blankLines, depth, own: new Map(), google: new Map() };
    }
  });
  parser.on('closetag', ({ name }) => {
    // Deeper fields are another thing's, such as the price of shipping.
    if (product && depth === product.depth + 1) {
      const [prefix = '', local] = name.split(':');
      if (local === undefined) addFirst(product.own, name, content);
      else if (prefixes.has(prefix)) addFirst(product.google, local, content);
    } else if (product?.depth === depth) {
      rows.push({ line: product.line, cells: new Map([...product.own, ...product.google]) });
      product = undefined;
    }
    depth -= 1;
  });
  parser.on('error', ({ message }) => {
    const [line, cause] = [parser.line + blankLines, message.replace(/^\d+:\d+: /, '')];
    throw badFile(`The XML is damaged or cut short at line ${line}: ${cause}`, line);
  });

  let hasBegun = false;
  for await (const chunk of text()) {
    // Shops' templates often print a blank line before the declaration.
    const rest: string = hasBegun ? chunk : chunk.trimStart();
    blankLines += chunk.slice(0, chunk.length - rest.length).split('\n').length - 1;
    if (!hasBegun && /^<(!doctype )?html/i.test(rest)) throw notAFeed();
    hasBegun ||= rest !== '';
    parser.write(rest);
    yield* rows.splice(0);
  }
  parser.close();
}

type Fields = Map<string, string>;

function addFirst(fields: Fields, name: string, content: string): void {
  const value = cleanText(content);
  if (value !== '' && !fields.has(name)) fields.set(name, value);
}
