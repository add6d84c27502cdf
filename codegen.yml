schema: schema/schema.graphql
generates:
  test/generated/:
    preset: client
    presetConfig:
      fragmentMasking: false
    documents:
      - schema/operations/**/*.graphql
      - test/**/*.ts
      - '!test/generated/**'
    config:
      documentMode: string
      enumsAsTypes: true
      useTypeImports: true
      defaultScalarType: any
  src/web/generated/:
    preset: client
    presetConfig:
      fragmentMasking: false
    documents:
      - src/web/viewer/**/*.{ts,tsx}
    config:
      documentMode: string
      enumsAsTypes: true
      useTypeImports: true
      defaultScalarType: unknown
      scalars:
        BandRef: string | number
        BBox: number[]
        DateMath: string
        DateTime: string
        Geometry: import("geojson").Geometry
        SafeInt: number
emitLegacyCommonJSImports: false
