import { BroadcastProjection } from './broadcasts/broadcast-projection.ts';
import { CatalogProjection } from './catalog/catalog-projection.ts';
import { CouponProjection } from './coupons/coupon-projection.ts';
import { DecisionProjection } from './decisions/decision-projection.ts';
import { DeliverabilityProjection } from './deliverability/deliverability-projection.ts';
import { ErasureProjection } from './erasures/erasure-projection.ts';
import { PendingWork } from './events/pending-work.ts';
import { ExportProjection } from './exports/export-projection.ts';
import { FeedbackProjection } from './feedback/feedback-projection.ts';
import { RecordProjection } from './history/record-projection.ts';
import { ImportProjection } from './imports/import-projection.ts';
import { ItemProjection } from './items/item-projection.ts';
import { JobProjection } from './jobs/job-projection.ts';
import { JourneyProjection } from './journeys/journey-projection.ts';
import { Membership } from './membership/membership.ts';
import { MessageProjection } from './messages/message-projection.ts';
import { PictureProjection } from './pictures/picture-projection.ts';
import { FeedProjection } from './products/feed-projection.ts';
import { OfferProjection } from './products/offer-projection.ts';
import { ProductProjection } from './products/product-projection.ts';
import { ProfileProjection } from './profiles/profile-projection.ts';
import { readModel } from './read-model.ts';
import { SalesProjection } from './sales/sales-projection.ts';
import { SignUpProjection } from './sign-ups/sign-up-projection.ts';
import { SizeProjection } from './sizes/size-projection.ts';
import { SourceProjection } from './sources/source-projection.ts';
import { ErasedOptOutProjection } from './suppressions/erased-opt-outs.ts';
import { SuppressionProjection } from './suppressions/suppression-projection.ts';
import { TeamProjection } from './team/team-projection.ts';
import { TriggerProjection } from './triggers/trigger-projection.ts';
import { WarehouseProjection } from './warehouse/warehouse-projection.ts';

const catalog = readModel({
  version: 1,
  isEssential: true,
  open: (_database, { configEvents }) => new CatalogProjection(configEvents),
});

const profiles = readModel({
  version: 14,
  isEssential: true,
  inStepWith: { catalog },
  open: (database, given) =>
    new ProfileProjection(database, given, () => given.catalog.current, given.deleted),
});

const membership = readModel({
  version: 2,
  isDerived: true,
  reads: { catalog, profiles },
  open: (database, given) => new Membership(database, given),
});

const decisions = readModel({
  version: 3,
  reads: { profiles },
  open: (database, { profiles }) => new DecisionProjection(database, profiles),
});

const products = readModel({ version: 1, open: (database) => new ProductProjection(database) });

const offers = readModel({ version: 1, open: (database) => new OfferProjection(database) });

const productFeeds = readModel({ version: 1, open: (database) => new FeedProjection(database) });

const sources = readModel({
  version: 1,
  reads: { profiles },
  open: (database, { profiles, keyOf }) => new SourceProjection(database, profiles.people, keyOf),
});

const warehouse = readModel({ version: 1, open: (database) => new WarehouseProjection(database) });

const items = readModel({
  version: 3,
  reads: { products },
  inStepWith: { profiles },
  open: (database, { store, profiles, products }) =>
    new ItemProjection(database, store, profiles.undoer, products),
});

const sales = readModel({
  version: 1,
  isDerived: true,
  reads: { profiles },
  open: (database, { profiles }) => new SalesProjection(database, profiles),
});

const eventTableWork = readModel({
  version: 1,
  isDerived: true,
  reads: { profiles },
  open: (database, { profiles }) => new PendingWork(database, profiles),
});

const suppressions = readModel({
  version: 1,
  isDerived: true,
  reads: { profiles },
  open: (database, { profiles }) => new SuppressionProjection(database, profiles),
});

const erasedOptOuts = readModel({
  version: 1,
  open: (database) => new ErasedOptOutProjection(database),
});

const imports = readModel({
  version: 3,
  inStepWith: { profiles },
  open: (database, { profiles }) => new ImportProjection(database, profiles),
});

const erasures = readModel({
  version: 3,
  inStepWith: { profiles },
  open: (database, { profiles }) => new ErasureProjection(database, profiles),
});

const records = readModel({
  version: 2,
  reads: { catalog },
  open: (database, { catalog }) => new RecordProjection(database, catalog),
});

const jobs = readModel({ version: 2, open: (database) => new JobProjection(database) });

const sizes = readModel({ version: 2, open: (database) => new SizeProjection(database) });

const feedback = readModel({ version: 1, open: (database) => new FeedbackProjection(database) });

const exported = readModel({
  version: 2,
  inStepWith: { catalog, profiles },
  open: (database, { catalog, profiles, limits }) =>
    new ExportProjection(database, {
      profiles,
      valuesMax: limits.setValues,
      catalog: () => catalog.current,
    }),
});

const messages = readModel({
  version: 1,
  inStepWith: { catalog, profiles },
  open: (database, given) => new MessageProjection(database, given),
});

const triggers = readModel({
  version: 1,
  reads: { membership },
  inStepWith: { catalog, profiles, messages },
  open: (database, given) => new TriggerProjection(database, given),
});

const journeys = readModel({
  version: 1,
  reads: { membership },
  inStepWith: { catalog, profiles, imports, messages },
  open: (database, given) => new JourneyProjection(database, given),
});

const broadcasts = readModel({ version: 1, open: (database) => new BroadcastProjection(database) });

const deliverability = readModel({
  version: 1,
  reads: { catalog, profiles },
  open: (database, { catalog, profiles }) =>
    new DeliverabilityProjection(database, catalog, profiles),
});

const coupons = readModel({ version: 1, open: (database) => new CouponProjection(database) });

const pictures = readModel({ version: 1, open: (database) => new PictureProjection(database) });

const team = readModel({ version: 1, open: (database) => new TeamProjection(database) });

const signUps = readModel({ version: 2, open: (database) => new SignUpProjection(database) });

/** Each comes after those that it depends on, and gets each event in this order. */
export const READ_MODELS = {
  catalog,
  profiles,
  membership,
  decisions,
  products,
  offers,
  productFeeds,
  sources,
  warehouse,
  items,
  sales,
  eventTableWork,
  suppressions,
  erasedOptOuts,
  imports,
  erasures,
  records,
  jobs,
  sizes,
  feedback,
  exports: exported,
  messages,
  triggers,
  journeys,
  broadcasts,
  deliverability,
  pictures,
  team,
  coupons,
  signUps,
};

export type ModelName = keyof typeof READ_MODELS;
