/** Calls a WebAssembly module: a message of arrays in, and one out. */

import { encoded, textOf } from "./bytes.js";
import { type ErrorKind, PolysectError } from "./errors.js";

/** Floats of 8 bytes, or positions of 4. Making a typed array of them would cost a small call as much as its work. */
export interface Numbers {
  width: 4 | 8;
  items: number[];
}

export type Part = string | Uint8Array | Uint32Array | Float64Array | Numbers;

interface Exports {
  memory: WebAssembly.Memory;
  polysect_buffer(length: number): number;
  polysect_run(): number;
}

/** `instanceof` would miss the arrays of another realm, such as Jest's. */
function plain(part: Part): Uint8Array | Numbers {
  if (typeof part === "string") return encoded(part);
  return "items" in part || part.BYTES_PER_ELEMENT === 1 ? (part as Uint8Array | Numbers) : new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
}

function lengthOf(part: Uint8Array | Numbers): number {
  return "items" in part ? part.width * part.items.length : part.length;
}

function write({ width, items }: Numbers, view: DataView, start: number): void {
  if (width === 8) for (let at = 0; at < items.length; at++) view.setFloat64(start + 8 * at, items[at], true);
  else for (let at = 0; at < items.length; at++) view.setUint32(start + 4 * at, items[at], true);
}

/** The zip reader asks for random numbers, for encryption only. No module needs anything else from outside. */
function importsOf(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    (imports[group] ??= {})[name] = (): never => {
      throw new Error(`${name} is not available`);
    };
  }
  return imports;
}

/** The module is compiled at the first call. */
export class Engine {
  private module?: WebAssembly.Module;
  private exports?: Exports;
  private bytes = new Uint8Array();
  private view = new DataView(this.bytes.buffer);

  constructor(readonly binary: () => Uint8Array<ArrayBuffer>) {}

  /** Whether the next call goes to a new instance, which has kept nothing. */
  get isFresh(): boolean {
    return !this.exports;
  }

  /** The reply is the module's memory, and lasts until the next call. */
  call(request: Part[]): DataView[] {
    const reply = this.exchange(request.map(plain));
    if (reply[0].byteLength > 0) throw new PolysectError(textOf(reply[0]) as ErrorKind, textOf(reply[1]), textOf(reply[2]));
    return reply.slice(1);
  }

  /** Gives the address of so many bytes. */
  private reserve(exports: Exports, length: number): number {
    // Addresses come back signed, and memory that grows empties its old buffer.
    const at = exports.polysect_buffer(length) >>> 0;
    if (this.bytes.length === 0) {
      this.bytes = new Uint8Array(exports.memory.buffer);
      this.view = new DataView(exports.memory.buffer);
    }
    return at;
  }

  private exchange(parts: (Uint8Array | Numbers)[]): DataView[] {
    this.module ??= new WebAssembly.Module(this.binary());
    const exports = (this.exports ??= new WebAssembly.Instance(this.module, importsOf(this.module)).exports as unknown as Exports);
    try {
      let at = this.reserve(exports, parts.reduce((sum, part) => sum + 4 + lengthOf(part), 0));
      for (const part of parts) {
        this.view.setUint32(at, lengthOf(part), true);
        if ("items" in part) write(part, this.view, at + 4);
        else this.bytes.set(part, at + 4);
        at += 4 + lengthOf(part);
      }
      const length = exports.polysect_run() >>> 0;
      const end = (at = this.reserve(exports, length)) + length;
      const reply = [];
      while (at < end) {
        const size = this.view.getUint32(at, true);
        reply.push(new DataView(this.view.buffer, at + 4, size));
        at += 4 + size;
      }
      return reply;
    } catch (cause) {
      // A trap leaves the instance in an unknown state. It holds nothing that cannot be made again, so the next call makes another.
      this.exports = undefined;
      this.bytes = new Uint8Array();
      throw Object.assign(new PolysectError("internal", "polysect ran out of memory, or has a bug"), { cause });
    }
  }
}
