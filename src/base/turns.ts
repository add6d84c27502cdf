export type Turns = <T>(work: () => Promise<T>) => Promise<T>;

/** Gives a function that runs each piece of work once those before it have ended, however they ended. */
export function takingTurns(): Turns {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };
}
