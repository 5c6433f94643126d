/** A Worker may wait on six connections at once. One is left for other work. */
const CONCURRENCY = 5;

/** Runs `work` on every item, in order, a few at a time. `work` must not reject. */
export async function forEachPooled<Item>(
  items: readonly Item[],
  work: (item: Item) => Promise<unknown>,
): Promise<void> {
  const remaining = items.values();
  const lanes = Array.from({ length: CONCURRENCY }, async () => {
    for (const item of remaining) await work(item);
  });
  await Promise.all(lanes);
}
