const SENDS = 'sends { nodes { address } }';

/**
 * The nested fields by which any reader could get to people, each with a query that goes through it.
 * Without the right to see personal data a list is refused, and a sample is empty.
 */
export const DOORS = {
  'Audience.members': '{ audience(id: "gold") { members { nodes { fields } } } }',
  'AudiencePreview.samples':
    '{ previewAudience(rules: { filter: "FILTER EXISTS email" }) { samples { fields } } }',
  'Backtest.members':
    '{ backtest(audience: "gold", asOf: "2027-03-01T12:01:00Z") { members { nodes { fields } } } }',
  'Broadcast.sends': `{ broadcast(id: "news") { ${SENDS} } }`,
  'BroadcastReach.examples': '{ broadcast(id: "news") { reach { examples { fields } } } }',
  'Experience.sends': `{ experiences(origin: BROADCAST) { nodes { ${SENDS} } } }`,
  'Export.failures': '{ exports { failures { nodes { profile { fields } } } } }',
  'Journey.runs': '{ journey(id: "trip") { runs { nodes { profile { fields } } } } }',
  'Journey.sends': `{ journey(id: "trip") { ${SENDS} } }`,
  'Rehearsal.samples':
    '{ journey(id: "trip") { lastRehearsal { samples { profile { fields } } } } }',
};
