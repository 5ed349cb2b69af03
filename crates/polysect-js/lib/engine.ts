/** Calls a WebAssembly module: a message of arrays in, and one out. */

/** The class of a {@link PolysectError}. `internal` is a bug in polysect, or a lack of memory. */
export type ErrorKind = "input" | "not-closed" | "invalid-result" | "format" | "internal";

/** Why a call has no result. Later calls are not affected. */
export class PolysectError extends Error {
  override name = "PolysectError";

  constructor(
    readonly kind: ErrorKind,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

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

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export function encoded(text: string): Uint8Array {
  return encoder.encode(text);
}

function plain(part: Part): Uint8Array | Numbers {
  if (typeof part === "string") return encoded(part);
  return "items" in part || part instanceof Uint8Array ? part : new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
}

function lengthOf(part: Uint8Array | Numbers): number {
  return part instanceof Uint8Array ? part.length : part.width * part.items.length;
}

function write({ width, items }: Numbers, view: DataView, start: number): void {
  if (width === 8) for (let at = 0; at < items.length; at++) view.setFloat64(start + 8 * at, items[at], true);
  else for (let at = 0; at < items.length; at++) view.setUint32(start + 4 * at, items[at], true);
}

export function textOf(part: ArrayBuffer | DataView): string {
  return decoder.decode(part);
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

export class Engine {
  #module?: WebAssembly.Module;
  #exports?: Exports;
  #bytes = new Uint8Array();
  #view = new DataView(this.#bytes.buffer);

  /** For Node, which can compile while a module is imported. */
  start(bytes: BufferSource): void {
    this.#module = new WebAssembly.Module(bytes);
  }

  /** For browsers, which make a large instance only in the background. */
  async fetch(url: URL): Promise<void> {
    const response = await fetch(url);
    if (!response.ok) throw new PolysectError("internal", `cannot load ${url.href}: status ${response.status}`);
    const module = await WebAssembly.compile(await response.arrayBuffer());
    const instance = await WebAssembly.instantiate(module, importsOf(module));
    this.#module = module;
    this.#exports = instance.exports as unknown as Exports;
    this.#bytes = new Uint8Array();
  }

  /** The reply is the module's memory, and lasts until the next call. */
  call(request: Part[]): DataView<ArrayBuffer>[] {
    const reply = this.#exchange(request.map(plain));
    if (reply[0].byteLength > 0) throw new PolysectError(textOf(reply[0]) as ErrorKind, textOf(reply[1]));
    return reply.slice(1);
  }

  /** Gives the address of so many bytes. */
  #reserve(exports: Exports, length: number): number {
    // Addresses come back signed, and memory that grows empties its old buffer.
    const at = exports.polysect_buffer(length) >>> 0;
    if (this.#bytes.length === 0) {
      this.#bytes = new Uint8Array(exports.memory.buffer);
      this.#view = new DataView(exports.memory.buffer);
    }
    return at;
  }

  #exchange(parts: (Uint8Array | Numbers)[]): DataView<ArrayBuffer>[] {
    if (!this.#module) throw new PolysectError("internal", "the WebAssembly module is not loaded");
    const exports = (this.#exports ??= new WebAssembly.Instance(this.#module, importsOf(this.#module)).exports as unknown as Exports);
    try {
      let at = this.#reserve(exports, parts.reduce((sum, part) => sum + 4 + lengthOf(part), 0));
      for (const part of parts) {
        this.#view.setUint32(at, lengthOf(part), true);
        if (part instanceof Uint8Array) this.#bytes.set(part, at + 4);
        else write(part, this.#view, at + 4);
        at += 4 + lengthOf(part);
      }
      const length = exports.polysect_run() >>> 0;
      const end = (at = this.#reserve(exports, length)) + length;
      const reply = [];
      while (at < end) {
        const size = this.#view.getUint32(at, true);
        reply.push(new DataView(this.#view.buffer, at + 4, size));
        at += 4 + size;
      }
      return reply;
    } catch (cause) {
      // A trap leaves the instance in an unknown state. It holds nothing of ours, so the next call makes another.
      this.#exports = undefined;
      this.#bytes = new Uint8Array();
      throw new PolysectError("internal", "polysect ran out of memory, or has a bug", { cause });
    }
  }
}

export const planeEngine = new Engine();
export const solidEngine = new Engine();
