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

/** Each round starts with a different contender. */
export function inTurn(names, round) {
  return names.map((_, offset) => names[(round + offset) % names.length]);
}

/** Summarizes what each contender adds to `bare` in the same round. A round is figures by name. */
export function summarizeAdded(rounds) {
  const names = Object.keys(rounds[0]).filter((name) => name !== "bare");
  return Object.fromEntries(
    names.map((name) => [name, summarize(rounds.map((round) => round[name] - round.bare))]),
  );
}

/** Measures every contender once in each round. */
export async function addedToBare(names, roundCount, measure) {
  const rounds = [];
  for (let round = 0; round < roundCount; round++) {
    const results = {};
    for (const name of inTurn(names, round)) results[name] = await measure(name);
    rounds.push(results);
  }
  return summarizeAdded(rounds);
}
