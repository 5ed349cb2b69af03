/** Serves the built site to this machine alone: `node serve.js [PORT]`. Any static server would do as well. */

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

const TYPES: Record<string, string> = { html: "text/html", css: "text/css", js: "text/javascript", wasm: "application/wasm" };

const server = createServer((request, response) => {
  const path = request.url?.split("?")[0].replace(/^\/$/, "/index.html") ?? "";
  const extension = /^(?:\/\w[\w-]*)+\.(html|css|js|wasm)$/.exec(path)?.[1];
  const missing = (): void => void response.writeHead(404).end();
  if (!extension) return missing();
  readFile(new URL(`..${path}`, import.meta.url)).then((bytes) => response.writeHead(200, { "content-type": TYPES[extension] }).end(bytes), missing);
});
server.listen(Number(process.argv[2] ?? 8000), "127.0.0.1", () => {
  console.log(`The playground is at http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});
