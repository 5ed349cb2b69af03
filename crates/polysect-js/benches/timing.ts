/** Times contestants, and prints how many times as long as polysect each peer takes. */

/** A call to time, and the area or volume of what it gives. */
export interface Contestant<T = never> {
  run: () => unknown;
  measure: (result: T) => number;
}

const leads = new Map<string, number[]>();

/** The best of at least two calls, and of as many as fit into a second. One that takes seconds runs once. */
function timed({ run, measure }: Contestant): [number, number] {
  const times = [];
  let [result, spent]: [unknown, number] = [undefined, 0];
  while (spent < 1000 || (times.length < 2 && spent < 3000)) {
    const start = performance.now();
    result = run();
    times.push(performance.now() - start);
    spent += times[times.length - 1];
  }
  return [times.reduce((a, b) => Math.min(a, b)), measure(result as never)];
}

/** The peers that are `alike` also count as one, by the fastest of them. */
export function race(name: string, ours: Contestant, peers: Record<string, Contestant>, alike: string[] = []): void {
  const [time, answer] = timed(ours);
  const own = new Map<string, number>();
  const cells = Object.entries(peers).map(([peer, contestant]) => {
    try {
      const [theirs, theirAnswer] = timed(contestant);
      if (Math.abs(theirAnswer - answer) > 1e-5 * answer) return `${peer} disagrees`;
      own.set(peer, theirs / time);
      return `${peer} ${(theirs / time).toFixed(1)}x`;
    } catch {
      return `${peer} fails`;
    }
  });
  if (alike.some((peer) => own.has(peer))) own.set(`the faster of ${alike.join(" and ")}`, Math.min(...alike.map((peer) => own.get(peer) ?? Infinity)));
  own.forEach((lead, peer) => leads.set(peer, [...(leads.get(peer) ?? []), lead]));
  console.log(`${name}: ${time.toFixed(3)} ms; ${cells.join(", ")}`);
}

export function report(): void {
  for (const [peer, own] of leads) {
    const mean = Math.exp(own.reduce((sum, lead) => sum + Math.log(lead), 0) / own.length);
    console.log(`${peer}: ${mean.toFixed(1)}x as a geometric mean of ${own.length}, ${Math.min(...own).toFixed(1)}x at worst`);
  }
}

/** Numbers from 0 to 1, the same in each run. */
export function seeded(): () => number {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}
