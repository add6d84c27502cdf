export type VectorContext = object;

export const vectorResolvers = [] as const;
