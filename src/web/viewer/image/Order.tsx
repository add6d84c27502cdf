import { useState, type ReactNode } from 'react';
import { graphql } from '../api/graphql.js';
import { request, subscribe } from '../api/request.js';
import { Empty, Status } from '../controls/status.js';

const ORDER = graphql(`
  mutation ViewerOrder($id: ID!) {
    orderImagery(ids: [$id]) {
      id
    }
  }
`);

const DELIVERY = graphql(`
  subscription ViewerDelivery($id: ID!) {
    order(id: $id) {
      acquisitions {
        error
      }
    }
  }
`);

async function deliver(id: string): Promise<void> {
  const { orderImagery } = await request(ORDER, { id });
  for await (const { order } of subscribe(DELIVERY, orderImagery)) {
    const [{ error }] = order.acquisitions;
    if (error) throw new Error(error);
  }
}

/** Offers to order a record that is only in the archive. */
export function Order({ id, onDelivered }: { id: string; onDelivered: () => void }): ReactNode {
  const [state, setState] = useState<{ loading: boolean; error?: Error }>({ loading: false });
  function order(): void {
    setState({ loading: true });
    deliver(id).then(onDelivered, (error: Error) => setState({ loading: false, error }));
  }
  return (
    <>
      <Empty title="This is in the archive">Its pixels can be read once it is ordered.</Empty>
      <button className="button primary" disabled={state.loading} onClick={order}>
        Order it
      </button>
      <Status of={[state]} />
    </>
  );
}
