import { StringDecoder } from 'node:string_decoder';
import { SaxesParser } from 'saxes';
import type { Source } from '../source.ts';
import { badFile } from '../table.ts';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements are named without their prefix, which differs from one program to the next. */
export interface XmlVisitor {
  open?(element: string, attributes: Attributes): void;
  /** `text` is what stood directly before the closing tag. */
  close?(element: string, text: string): void;
}

/** Pauses after each chunk, so that the caller can pass on what its visitor has gathered. */
export async function* visitInSteps(part: Source, visitor: XmlVisitor): AsyncIterable<void> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  const decoder = new StringDecoder();
  const localName = (name: string) => name.slice(name.indexOf(':') + 1);
  let text = '';

  parser.on('text', (more) => (text += more));
  parser.on('cdata', (more) => (text += more));
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    visitor.open?.(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => visitor.close?.(localName(name), text));
  parser.on('error', (error) => {
    throw badFile(`The workbook is damaged: ${error.message}`);
  });

  for await (const chunk of part.bytes()) {
    parser.write(decoder.write(chunk));
    yield;
  }
  parser.close();
}

export async function visit(part: Source | undefined, visitor: XmlVisitor): Promise<void> {
  if (part) for await (const _step of visitInSteps(part, visitor));
}
