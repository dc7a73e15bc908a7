// The kinds of field that providers' schemas are built from.
import { z } from 'zod';
import { isWebUrl } from '../domain/content/escape.ts';
import { isEmailAddress } from './email-address.ts';

export function textField(title: string, description?: string) {
  return z.string().trim().min(1).meta({ title, description });
}

/** Sent in a header or a query, so it may hold no space or line break. */
export function tokenField(title: string, description?: string) {
  const token = z.string().trim();
  return token
    .regex(/^[!-~]+$/, 'This must be one word of plain characters.')
    .meta({ title, description });
}

export function urlField(title: string, description?: string) {
  const url = z.string().trim().refine(isWebUrl, 'This must be an http or https URL.');
  return url.meta({ title, description, format: 'uri' });
}

export function emailField(title: string, description?: string) {
  const email = z.string().trim().refine(isEmailAddress, 'This must be one email address.');
  return email.meta({ title, description, format: 'email' });
}

export function countField(title: string, description?: string) {
  const error = 'This must be a whole number, 1 or more.';
  return z.int(error).min(1, error).meta({ title, description });
}

/** It becomes part of a URL's path. */
export function idField(title: string, description?: string) {
  const id = z.string().regex(/^[\w-]+$/, 'An id has only letters, digits, "-" and "_".');
  return id.meta({ title, description });
}

/** Liquid. `contentMediaType` asks a form for a large editor. */
export function templateField(title: string, contentMediaType?: string) {
  return z.string().meta({ title, contentMediaType });
}

/** Apply it last, after `optional`. */
export function secret<Field extends z.ZodType>(field: Field): Field {
  return field.meta({ ...field.meta(), writeOnly: true });
}

export const baseUrlField = urlField('API URL', 'Only for a proxy or another region.').refine(
  (url) => !/[@?#]/.test(url),
  'An API URL has no user name, password, query or fragment.',
);
