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
emitLegacyCommonJSImports: false
