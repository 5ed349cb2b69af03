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

export type Part = string | Uint8Array | Uint32Array | Float64Array;

interface Exports {
  memory: WebAssembly.Memory;
  polysect_buffer(length: number): number;
  polysect_run(): number;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder();

function bytesOf(part: Part): Uint8Array {
  return typeof part === "string" ? encoder.encode(part) : new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
}

export function textOf(part: ArrayBuffer): string {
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
  }

  call(request: Part[]): ArrayBuffer[] {
    const [kind, ...reply] = this.#exchange(request.map(bytesOf));
    if (kind.byteLength > 0) throw new PolysectError(textOf(kind) as ErrorKind, textOf(reply[0]));
    return reply;
  }

  #exchange(parts: Uint8Array[]): ArrayBuffer[] {
    if (!this.#module) throw new PolysectError("internal", "the WebAssembly module is not loaded");
    const exports = (this.#exports ??= new WebAssembly.Instance(this.#module, importsOf(this.#module)).exports as unknown as Exports);
    try {
      // Addresses come back signed, and each call may replace the memory's buffer.
      let at = exports.polysect_buffer(parts.reduce((sum, part) => sum + 4 + part.length, 0)) >>> 0;
      const bytes = new Uint8Array(exports.memory.buffer);
      let view = new DataView(bytes.buffer);
      for (const part of parts) {
        view.setUint32(at, part.length, true);
        bytes.set(part, at + 4);
        at += 4 + part.length;
      }
      const length = exports.polysect_run() >>> 0;
      const end = (at = exports.polysect_buffer(length) >>> 0) + length;
      view = new DataView(exports.memory.buffer);
      const reply = [];
      while (at < end) {
        const start = at + 4;
        at = start + view.getUint32(at, true);
        reply.push(exports.memory.buffer.slice(start, at));
      }
      return reply;
    } catch (cause) {
      // A trap leaves the instance in an unknown state. It holds nothing of ours, so the next call makes another.
      this.#exports = undefined;
      throw new PolysectError("internal", "polysect ran out of memory, or has a bug", { cause });
    }
  }
}

export const planeEngine = new Engine();
export const solidEngine = new Engine();
