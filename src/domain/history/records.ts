/**
 * What was done to people and uploads, as History lists it beside the configuration: each type with its kind.
 * These events are in streams that no erasure deletes, so none holds personal data.
 */
export const RECORD_KINDS = {
  ProfileEdited: 'person',
  ProfileSplit: 'person',
  ProfileErased: 'erasure',
  PeopleDownloaded: 'download',
  TeamChanged: 'team',
  ImportStarted: 'import',
  ImportUndoStarted: 'import',
  PictureAdded: 'picture',
  PictureDeleted: 'picture',
  CouponUploadFinished: 'coupon codes',
  CouponsSetAside: 'coupon codes',
} as const;

export type RecordType = keyof typeof RECORD_KINDS;

export const RECORD_TYPES = Object.keys(RECORD_KINDS) as RecordType[];
