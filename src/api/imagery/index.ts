export type ImageryContext = object;

export const imageryResolvers = [] as const;
