export type JobsContext = object;

export const jobsResolvers = [] as const;
