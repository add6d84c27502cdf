import imagery from '../../../schema/operations/imagery.graphql';
import orders from '../../../schema/operations/orders.graphql';
import pools from '../../../schema/operations/pools.graphql';
import vectors from '../../../schema/operations/vectors.graphql';
import welcome from '../../../schema/operations/welcome.graphql';
import zones from '../../../schema/operations/zones.graphql';

/** The tour. The first tab works on any catalog, and the rest on the synthetic sample. */
export const TABS = [welcome, imagery, vectors, zones, orders, pools];
