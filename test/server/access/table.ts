import type { Scope } from '../../../src/base/caller.js';
import type { Belongings } from './belongings.js';

/** It touches nothing that has an owner. */
export const SHARED = 'shared';

/** A use of something of Ann's, and what Bob gets for it: an error's code, or data. */
type OfAnother = (anns: Belongings) => [selection: string, expected: unknown];

const NONE = { totalCount: 0 };
const ANNS_INDEX = 'filter: { index: "anns" }';
const tiffGraph = (path: string) =>
  `{ nodes: [{ id: "a", operator: "GdalImageRead", parameters: { path: "${path}" } }], edges: [] }`;

/** Each runs as Bob and then as Ann, in this order. */
export const OPERATIONS: Record<string, [Scope, OfAnother | typeof SHARED]> = {
  'query _service': ['read', SHARED],
  'query swathVersion': ['read', SHARED],
  'query basemaps': ['read', SHARED],
  'query colormaps': ['read', SHARED],
  'query operators': ['read', SHARED],
  'query templates': ['read', SHARED],
  'query taskDefinitions': ['read', SHARED],
  'query catalog': ['read', SHARED],
  'query catalogRecord': ['read', SHARED],
  'query demImage': ['read', SHARED],
  'query tmsImage': ['read', SHARED],
  'query templateImage': ['read', SHARED],
  'query _entities': [
    'read',
    ({ item, job, order }) => [
      `_entities(representations: [{ __typename: "VectorItem", id: "${item}" }, { __typename: "Job", id: "${job}" }, { __typename: "Order", id: "${order}" }]) { __typename }`,
      [null, null, null],
    ],
  ],
  'query image': ['read', ({ image }) => [`image(id: "${image}") { id }`, 'FORBIDDEN']],
  'query fileImage': ['read', ({ tiff }) => [`fileImage(path: "${tiff}") { id }`, 'FORBIDDEN']],
  'query graphImage': ['read', ({ tiff }) => [`graphImage(graph: ${tiffGraph(tiff)}) { id }`, 'FORBIDDEN']],
  'query arrayImage': [
    'read',
    ({ array, chip }) => [`arrayImage(path: "${array}", like: "${chip}") { id }`, 'FORBIDDEN'],
  ],
  'query mosaic': ['read', ({ image }) => [`mosaic(images: ["${image}"]) { id }`, 'FORBIDDEN']],
  'query vectorItem': ['read', ({ item }) => [`vectorItem(id: "${item}") { id }`, null]],
  'query vectorItems': ['read', () => [`vectorItems(${ANNS_INDEX}) { totalCount }`, NONE]],
  'query vectorIndices': ['read', () => ['vectorIndices { name }', [{ name: 'vector-sample-parcels' }]]],
  'query aggregations': [
    'read',
    () => [`aggregations(${ANNS_INDEX}, aggs: "terms:id") { buckets { key } }`, [{ buckets: [] }]],
  ],
  'query job': ['read', ({ job }) => [`job(id: "${job}") { id }`, null]],
  'query jobs': ['read', () => ['jobs { totalCount }', NONE]],
  'query order': ['read', ({ order }) => [`order(id: "${order}") { id }`, null]],
  'query orders': ['read', () => ['orders { totalCount }', NONE]],
  'query classifier': ['read', ({ classifier }) => [`classifier(id: "${classifier}") { id }`, null]],

  'subscription job': ['read', ({ job }) => [`job(id: "${job}") { id }`, 'NOT_FOUND']],
  'subscription order': ['read', ({ order }) => [`order(id: "${order}") { id }`, 'NOT_FOUND']],

  'mutation registerImagery': ['admin', SHARED],
  'mutation removeCatalogRecord': ['admin', SHARED],
  'mutation setIngestMapping': ['admin', SHARED],
  'mutation saveTemplate': ['write', SHARED],
  'mutation orderImagery': ['write', SHARED],
  'mutation writeVectorItems': [
    'write',
    ({ doomed }) => [
      `writeVectorItems(index: "anns", features: [{ type: "Feature", id: "${doomed}", geometry: { type: "Point", coordinates: [1, 1] }, properties: { access: { users: ["ann"] } } }]) { id }`,
      'FORBIDDEN',
    ],
  ],
  'mutation deleteVectorItems': ['write', ({ doomed }) => [`deleteVectorItems(ids: ["${doomed}"])`, 0]],
  'mutation ingestVectors': ['write', ({ table }) => [`ingestVectors(path: "${table}") { id }`, 'FORBIDDEN']],
  'mutation cancelJob': ['write', ({ job }) => [`cancelJob(id: "${job}") { id }`, 'NOT_FOUND']],
  'mutation exportImage': ['write', ({ image }) => [`exportImage(image: "${image}") { id }`, 'FORBIDDEN']],
  'mutation exportChips': [
    'write',
    ({ image }) => [`exportChips(image: "${image}", height: 8, width: 8) { id }`, 'FORBIDDEN'],
  ],
  'mutation startWorkflow': [
    'write',
    ({ tiff }) => [
      `startWorkflow(definition: { name: "a", tasks: [{ name: "a", taskType: "AOP_Strip_Processor", inputs: [{ name: "data", value: "${tiff}" }] }] }) { id }`,
      'FORBIDDEN',
    ],
  ],
  'mutation trainClassifier': [
    'write',
    ({ image, labelled }) => [`trainClassifier(image: "${image}", items: ${labelled}) { id }`, 'FORBIDDEN'],
  ],
  'mutation testClassifier': [
    'write',
    ({ classifier, chip, labelled }) => [
      `testClassifier(classifier: "${classifier}", image: "${chip}", items: ${labelled}) { id }`,
      'NOT_FOUND',
    ],
  ],
  'mutation classifyItems': [
    'write',
    ({ classifier, chip, labelled }) => [
      `classifyItems(classifier: "${classifier}", image: "${chip}", items: ${labelled}, index: "out") { id }`,
      'NOT_FOUND',
    ],
  ],
  'mutation deleteClassifier': [
    'write',
    ({ classifier }) => [`deleteClassifier(id: "${classifier}")`, false],
  ],
};

/** The status that Bob's token gets for a URL of Ann's. With 200, he gets only what he may see. */
export const ROUTES: Record<string, number | typeof SHARED> = {
  '/tiles': 403,
  '/images': 403,
  '/plots': 403,
  '/browse': SHARED,
  '/vector-tiles': 200,
  '/vector-items': 200,
  '/files': 404,
};
