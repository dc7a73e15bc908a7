import type { Route } from '../route.ts';
import { EXPERIENCE_ROUTES } from './experiences.ts';
import { FIELD_INFO_ROUTES } from './field-info.ts';
import { GROUP_ROUTES } from './groups.ts';
import { IMPORT_ROUTES } from './imports.ts';
import { MEMBER_ROUTES } from './members.ts';
import { PRIORITY_ROUTES } from './priorities.ts';
import { PROFILE_ROUTES } from './profiles.ts';
import { SCHEMA_ROUTES } from './schema.ts';
import { SEGMENT_ROUTES } from './segments.ts';
import { TEMPLATE_ROUTES } from './templates.ts';

/** By their heading in the OpenAPI document. */
export const ROUTES: Readonly<Record<string, readonly Route[]>> = {
  Groups: GROUP_ROUTES,
  Experiences: [...EXPERIENCE_ROUTES, ...IMPORT_ROUTES],
  Prioritizations: PRIORITY_ROUTES,
  Templates: TEMPLATE_ROUTES,
  Segments: [...SEGMENT_ROUTES, ...MEMBER_ROUTES],
  Profiles: PROFILE_ROUTES,
  Schema: [...SCHEMA_ROUTES, ...FIELD_INFO_ROUTES],
};
