/** Works on up to `lanes` items at once and gives the results in order. It runs no further ahead than that of its reader. */
export async function* inOrder<Item, Result>(
  items: Iterable<Item>,
  lanes: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  for (const item of items) {
    const result = work(item);
    // Its failure is thrown when its turn comes, or never if the reader has left.
    result.catch(() => {});
    if (running.push(result) >= lanes) yield await running.shift()!;
  }
  while (running.length > 0) yield await running.shift()!;
}

export async function mapInOrder<Item, Result>(
  items: Iterable<Item>,
  lanes: number,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for await (const result of inOrder(items, lanes, work)) results.push(result);
  return results;
}
