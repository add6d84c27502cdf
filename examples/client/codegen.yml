# In your own project: node_modules/swath/schema/schema.graphql, or a running server's address.
schema: schema/schema.graphql
documents: examples/client/main.ts
generates:
  examples/client/generated/:
    preset: client
    presetConfig:
      fragmentMasking: false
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
        SafeInt: number
