import {
  createSourceEventStream,
  execute,
  getOperationAST,
  OperationTypeNode,
  type ExecutionArgs,
  type ExecutionResult,
} from 'graphql';
import type { RequestScope } from '../../api/context.js';
import type { Admission } from '../access/admission.js';
import { startDeadline } from '../deadline.js';
import type { Limits } from '../limits.js';
import type { Api } from './api.js';

/** One operation on a WebSocket, from its admission until it ends or its client stops it. */
export class SocketOperation {
  private readonly work = new AbortController();
  private readonly scope: RequestScope;

  constructor(
    private readonly api: Api,
    private readonly limits: Limits,
    scope: Omit<RequestScope, 'signal'>,
  ) {
    this.scope = { ...scope, signal: this.work.signal };
  }

  admit(admission: Admission, who: string, { document, operationName }: ExecutionArgs): void {
    const subscribes = getOperationAST(document, operationName)?.operation === OperationTypeNode.SUBSCRIPTION;
    const leave = admission.enter(who, subscribes ? 'openSubscriptions' : 'openRequests');
    this.work.signal.addEventListener('abort', leave);
  }

  async execute(args: ExecutionArgs): Promise<ExecutionResult> {
    const deadline = startDeadline(this.limits, (error) => this.work.abort(error));
    try {
      return await execute({ ...args, contextValue: this.api.context(this.scope) });
    } finally {
      clearTimeout(deadline);
    }
  }

  /** Each event is resolved with new loaders, since those of the last hold what has just changed. */
  async subscribe(args: ExecutionArgs): Promise<AsyncIterableIterator<ExecutionResult> | ExecutionResult> {
    const source = await createSourceEventStream({ ...args, contextValue: this.api.context(this.scope) });
    if (!(Symbol.asyncIterator in source)) return source;
    const events = source[Symbol.asyncIterator]();
    const results: AsyncIterableIterator<ExecutionResult> = {
      [Symbol.asyncIterator]: () => results,
      next: async () => {
        const event = await events.next();
        return event.done ? event : { value: await this.execute({ ...args, rootValue: event.value }) };
      },
      return: async () => {
        // A generator that is waiting for an event returns only once the signal wakes it.
        this.end();
        await events.return?.().catch(() => {});
        return { done: true, value: undefined };
      },
    };
    return results;
  }

  end(): void {
    this.work.abort();
  }
}
