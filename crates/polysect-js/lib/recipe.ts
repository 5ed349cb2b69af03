/** The steps that make a shape. They live in JavaScript, so the garbage collector frees them. */

import { type Part, solidEngine, textOf } from "./engine.js";

export interface Step {
  name: string;
  operands: Step[];
  parts: Part[];
}

export function step(name: string, operands: Step[], numbers: ArrayLike<number> = []): Step {
  return { name, operands, parts: [Float64Array.from(numbers)] };
}

export function lines(part: ArrayBuffer): string[] {
  return textOf(part).split("\0").slice(0, -1);
}

/** Runs each step once, operands first. Nothing recurses, so a model may be nested to any depth. */
export function ask(question: string, last: Step, format = ""): { reply: ArrayBuffer[]; notes: string[] } {
  const positions = new Map<Step, number>();
  const uses = new Map<Step, number>();
  const pending = [{ step: last, done: 0 }];
  while (pending.length > 0) {
    const top = pending[pending.length - 1];
    const operand = top.step.operands.at(top.done++);
    if (operand) {
      uses.set(operand, (uses.get(operand) ?? 0) + 1);
      if (!positions.has(operand)) pending.push({ step: operand, done: 0 });
    } else {
      positions.set(top.step, positions.size);
      pending.pop();
    }
  }
  const request: Part[] = [question, format];
  for (const { name, operands, parts } of positions.keys()) {
    const references = operands.flatMap((operand) => {
      const left = (uses.get(operand) as number) - 1;
      uses.set(operand, left);
      return [positions.get(operand) as number, Number(left === 0)];
    });
    request.push(name, new Uint32Array(references), ...parts);
  }
  const reply = solidEngine.call(request).map((part) => part.buffer.slice(part.byteOffset, part.byteOffset + part.byteLength));
  return { reply, notes: lines(reply[reply.length - 1]) };
}
