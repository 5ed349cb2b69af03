/** The bytes of the WebAssembly module. `build.js` writes this file. */
export declare function binary(): Uint8Array<ArrayBuffer>;
