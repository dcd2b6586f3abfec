export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The results of `measure`, called `times` times in turn. */
export async function repeat(times, measure) {
  const results = [];
  for (let i = 0; i < times; i++) results.push(await measure(i));
  return results;
}

export function elapsed(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** From `{ vim: { ms: 3 } }` and `"ms"`, `{ vim: 3 }`. */
export function pluck(results, key) {
  const entries = Object.entries(results).map(([name, result]) => [name, result[key]]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** From `[{ vim: 1 }, { vim: 3 }]`, `{ vim: 2 }`. */
export function medians(rounds) {
  const names = Object.keys(rounds[0]);
  return Object.fromEntries(names.map((name) => [name, median(rounds.map((each) => each[name]))]));
}

/** Rows for a job ten times the usual one. Each result is `{ ms, MB }`. */
export function growth(work, tenfold, usualName, usual) {
  return Object.entries({ ms: "time", MB: "memory" }).map(([unit, measure]) => ({
    work: `${work}: ${measure}`,
    unit,
    figures: { tty9: tenfold[unit], [usualName]: usual[unit] },
    target: { times: 10, of: usualName },
  }));
}
