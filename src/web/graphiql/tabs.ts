import welcome from '../../../schema/operations/welcome.graphql';

/** The tour. The first tab works on any catalog, and the rest on the synthetic sample. */
export const TABS = [welcome];
