import { countInstructions } from "./callgrind.js";

const ROUNDS = 2;

/** Each gets an isolate of its own, since only one error is the first. */
const ERRORS = { caught: "caught", secrets: "secrets", uncaught: "fail" };

/** The requests of one contender's isolates, as `[step, path]`. */
function planFor(name, round) {
  return Object.entries(ERRORS).flatMap(([error, path]) =>
    Object.entries({ load: "load", healthy: "", [error]: path, sent: "sent" }).map(
      ([step, last]) => ({ name, step, path: `/${name}/${name}-${error}-${round}/${last}` }),
    ),
  );
}

/** For each contender and step, the count of the request that took the fewest instructions. */
export async function countSteps(scripts) {
  const plan = [];
  for (let round = 0; round < ROUNDS; round++) {
    plan.push(...Object.keys(scripts).flatMap((name) => planFor(name, round)));
  }
  const counts = await countInstructions(
    scripts,
    plan.map(({ path }) => path),
  );
  const least = Object.fromEntries(Object.keys(scripts).map((name) => [name, {}]));
  for (const [index, { name, step, path }] of plan.entries()) {
    const count = counts[index];
    // A contender that sends less than it should would look cheap.
    if (step === "sent" && count.answer !== (name === "bare" ? "0" : "1"))
      throw new Error(`${path} answered ${count.answer}, and one event was due`);
    if (!(least[name][step]?.instructions < count.instructions)) least[name][step] = count;
  }
  return least;
}

/** The millions of instructions that each contender adds to the bare Worker, by measure. */
export async function measureCold(scripts) {
  const { bare, ...contenders } = await countSteps(scripts);
  const sumOf = (...steps) =>
    Object.fromEntries(
      Object.entries(contenders).map(([name, counts]) => {
        const added = steps.map((step) => counts[step].instructions - bare[step].instructions);
        return [name, Math.round(added.reduce((sum, each) => sum + each) / 1e5) / 10];
      }),
    );
  return {
    start: sumOf("load", "healthy"),
    caught: sumOf("caught"),
    secrets: sumOf("secrets"),
    startAndCaught: sumOf("load", "healthy", "caught"),
    startAndUncaught: sumOf("load", "healthy", "uncaught"),
  };
}
