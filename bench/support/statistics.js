export function quantile(samples, share) {
  const sorted = samples.toSorted((a, b) => a - b);
  return sorted[Math.round((sorted.length - 1) * share)];
}

/** The median, and the quartiles as its spread. */
export function summarize(samples) {
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) =>
    Number(quantile(samples, share).toPrecision(4)),
  );
  return { median, low, high };
}

/**
 * Measures every contender once in each round, starting with a different one each time, and
 * summarizes what each adds to `bare` in the same round.
 */
export async function addedToBare(names, rounds, measure) {
  const added = Object.fromEntries(
    names.filter((name) => name !== "bare").map((name) => [name, []]),
  );
  for (let round = 0; round < rounds; round++) {
    const results = {};
    for (const offset of names.keys()) {
      const name = names[(round + offset) % names.length];
      results[name] = await measure(name);
    }
    for (const name in added) added[name].push(results[name] - results.bare);
  }
  return Object.fromEntries(
    Object.entries(added).map(([name, samples]) => [name, summarize(samples)]),
  );
}
