// From the top down: a layer imports only those after it.
const layers = [
  'cli',
  'server',
  'sample',
  'api',
  'web',
  'jobs',
  'learn',
  'catalog',
  'vector',
  'sensors',
  'raster',
  'store',
  'blob',
  'geo',
  'base',
];

module.exports = {
  forbidden: [
    ...layers.slice(1).map((layer, index) => ({
      name: `${layer}-imports-downwards`,
      severity: 'error',
      from: { path: `^src/${layer}/` },
      to: { path: `^src/(${layers.slice(0, index + 1).join('|')})/` },
    })),
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
    {
      name: 'graphql-stays-at-the-edge',
      severity: 'error',
      from: { path: '^src/', pathNot: '^src/(api|server|web)/' },
      to: { path: 'node_modules/(graphql[^/]*|type-graphql|@apollo)/' },
    },
    {
      name: 'only-store-knows-the-database',
      severity: 'error',
      from: { pathNot: '^src/store/' },
      to: { path: 'node_modules/(@duckdb|pg|pg-copy-streams|graphile-worker)/' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '/generated/' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
