/** Text as bytes. The build bundles this file with what it imports, so the package needs no other. */

import { strFromU8, strToU8 } from "fflate/browser";

// Jest's jsdom has no TextEncoder, and these do without one.
export function encoded(text: string): Uint8Array {
  return strToU8(text);
}

export function textOf(part: DataView): string {
  return part.byteLength === 0 ? "" : strFromU8(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
}

export function fromBase64(text: string): Uint8Array {
  return strToU8(atob(text), true);
}
