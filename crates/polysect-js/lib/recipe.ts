/**
 * The steps that make a shape. They live in JavaScript, so the garbage collector frees them. The module keeps the shapes of
 * the latest few, exact, and any other is made again from its steps.
 */

import { encoded, textOf } from "./bytes.js";
import { Engine, type Part } from "./engine.js";
import { PolysectError } from "./errors.js";

/** So many shapes are kept while they have this many triangles in all. */
const MOST_KEPT = 256;
const MOST_WEIGHT = 300_000;
/** However large they are, so many are kept of those that others were made from, and so many of the rest. */
const LEAST_OPERANDS = 8;
const LEAST_RESULTS = 3;

export interface Step {
  id: number;
  name: string;
  operands: Step[];
  parts: Part[];
  /** About how many triangles went into it. */
  weight: number;
  hasRun: boolean;
}

let lastId = 0;

export function step(name: string, operands: Step[], parts: Part[], weight = 0): Step {
  const whole = operands.reduce((sum, operand) => sum + operand.weight, weight);
  return { id: ++lastId, name, operands, parts, weight: whole, hasRun: false };
}

let engine: Engine | undefined;
/** By their ids, from the least recently used. */
const kept = new Map<number, { weight: number; isOperand: boolean }>();
let keptWeight = 0;
let forgotten: number[] = [];

/** Names the module for solids, unless there is one. */
export function offer(binary: () => Uint8Array<ArrayBuffer>): void {
  engine ??= new Engine(binary);
}

/** Names a module that takes the place of any other. */
export function insist(binary: () => Uint8Array<ArrayBuffer>): void {
  if (engine?.binary !== binary) engine = new Engine(binary);
}

function keep({ id, weight }: Step, isOperand: boolean): void {
  const entry = { weight, isOperand: isOperand || kept.get(id)?.isOperand === true };
  if (!kept.delete(id)) keptWeight += weight;
  kept.set(id, entry);
}

/** Half of the places are freed at a time, so that small calls seldom pay for it. */
function forgetOldest(): void {
  if (kept.size <= MOST_KEPT && keptWeight <= MOST_WEIGHT) return;
  let [weight, operands, results] = [0, 0, 0];
  for (const [id, entry] of [...kept].reverse()) {
    const isDue = entry.isOperand ? ++operands <= LEAST_OPERANDS : ++results <= LEAST_RESULTS;
    if (isDue || (weight + entry.weight <= MOST_WEIGHT && operands + results <= MOST_KEPT / 2)) {
      weight += entry.weight;
    } else {
      kept.delete(id);
      forgotten.push(id);
    }
  }
  keptWeight = weight;
}

/** The steps that must run, operands first, and how often each is used. Nothing recurses, so a model may be nested to any depth. */
function due(last: Step): { order: Step[]; uses: Map<Step, number> } {
  const [order, uses] = [[] as Step[], new Map<Step, number>()];
  const pending = kept.has(last.id) ? [] : [{ step: last, done: 0 }];
  while (pending.length > 0) {
    const top = pending[pending.length - 1];
    if (top.done === top.step.operands.length) {
      order.push(top.step);
      pending.pop();
      continue;
    }
    const operand = top.step.operands[top.done++];
    if (kept.has(operand.id)) keep(operand, true);
    else if (!uses.has(operand)) pending.push({ step: operand, done: 0 });
    uses.set(operand, (uses.get(operand) ?? 0) + 1);
  }
  return { order, uses };
}

const words = new Map<string, Uint8Array>();

/** One of the few names of steps, questions and formats. To encode them anew would slow small calls. */
function word(text: string): Uint8Array {
  if (!words.has(text)) words.set(text, encoded(text));
  return words.get(text) as Uint8Array;
}

export function lines(part: DataView): string[] {
  return textOf(part).split("\0").slice(0, -1);
}

/** The reply is the module's memory, and lasts until the next call. */
export function ask(question: string, last: Step, format = ""): { reply: DataView[]; notes: string[] } {
  if (!engine) throw new PolysectError("internal", "import from polysect/solid or polysect/files");
  if (engine.isFresh) {
    kept.clear();
    keptWeight = 0;
  }
  const { order, uses } = due(last);
  // What runs a second time, for a new step, will be needed again.
  const isReused = (operand: Step): boolean => operand.hasRun && !kept.has(operand.id);
  const reused = new Set(order.flatMap((own) => (own.hasRun ? [] : own.operands.filter(isReused))));
  const request: Part[] = [{ width: 4, items: forgotten }, word(question), word(format), { width: 4, items: [last.id] }];
  for (const own of order) {
    const items = [own.id, Number(reused.has(own))];
    for (const operand of own.operands) {
      const left = (uses.get(operand) as number) - 1;
      uses.set(operand, left);
      items.push(operand.id, Number(left === 0));
    }
    request.push(word(own.name), { width: 4, items }, ...own.parts);
  }
  forgotten = [];
  const reply = engine.call(request);
  for (const own of order) own.hasRun = true;
  for (const own of reused) keep(own, true);
  keep(last, false);
  forgetOldest();
  return { reply: reply.slice(0, -1), notes: lines(reply[reply.length - 1]) };
}
