/** The state of the job at hand, and the talk with the worker that brings it up to date. */

import { extensionOf, grouped, jobs } from "./jobs.js";
import type { JobName, Operands, Operation, Reply, Request, Result, Source, Task } from "./messages.js";
import type { Placement } from "./placement.js";

/** A new worker takes about so many milliseconds to start, so one that has worked for less is left to finish. */
const WORTH_STOPPING = 700;

let lastId = 0;

/** What a visitor has set up for one job. */
interface Desk {
  sources: (Source | undefined)[];
  isSample: boolean;
  operation: Operation;
  placement?: Placement;
  /** The earlier placements. */
  history: (Placement | undefined)[];
}

function sampleFor(job: JobName): Desk {
  const sources = jobs[job].sample.map((name) => ({ id: ++lastId, name, files: [] }));
  return { sources, isSample: true, operation: jobs[job].operation, history: [] };
}

export class Session {
  job: JobName = "cut";
  operands?: Operands;
  /** While the second shape moves, this lags behind. */
  result?: Result;
  error?: string;
  isCancelled = false;
  /** What the page itself has to tell, and what the last download lost. */
  notes: string[] = [];
  private readonly desks = new Map<JobName, Desk>();
  private worker?: Worker;
  private pending?: { request: Request; since: number; changes: number; loads: number };
  /** These count all changes, and those of files, so that a late reply is known as such. */
  private changes = 0;
  private loads = 0;
  private resultAt = -1;

  constructor(
    private readonly onChange: () => void,
    private readonly onFile: (name: string, bytes: Uint8Array<ArrayBuffer>) => void,
  ) {}

  get desk(): Desk {
    if (!this.desks.has(this.job)) this.desks.set(this.job, sampleFor(this.job));
    return this.desks.get(this.job) as Desk;
  }

  get activity(): Request["kind"] | undefined {
    return this.pending?.request.kind;
  }

  /** Whether the result is that of what the page shows now. */
  get canDownload(): boolean {
    return this.resultAt === this.changes && !this.pending && this.result?.whyEmpty === undefined;
  }

  show(job: JobName): void {
    this.job = job;
    this.reload();
  }

  showSample(): void {
    this.desks.delete(this.job);
    this.reload();
  }

  /** Without a slot, a file goes into the first free one, or else into the last. A visitor's first file ends the sample. */
  take(files: File[], slot?: number): void {
    const groups = grouped(files);
    const isModel = groups.length === 1 && extensionOf(groups[0][0].name) === "csg";
    if (isModel && slot === undefined && this.desk.isSample) this.job = "render";
    const [desk, count] = [this.desk, jobs[this.job].roles.length];
    if (desk.isSample) Object.assign(desk, { sources: desk.sources.map(() => undefined), isSample: false });
    const free = desk.sources.indexOf(undefined);
    const first = groups.length > 1 ? 0 : (slot ?? (free < 0 ? count - 1 : free));
    const source = (own: File[]): Source => ({ id: ++lastId, name: own[0].name, files: own });
    groups.slice(0, count).forEach((group, at) => (desk.sources[first + at] = source(group)));
    const notes = groups.slice(count).map(([file]) => `${file.name} was left out, since this job takes ${count === 1 ? "one file" : "two files"}.`);
    if (groups.length === 0) {
      // Fonts and the like, which come after the file that needs them.
      const owner = desk.sources[slot ?? 0];
      desk.sources[slot ?? 0] = source([...(owner?.files ?? []), ...files]);
      if (owner) notes.push(...files.map((file) => `${file.name} is no shape, so it was added to ${owner.name}, which may refer to it.`));
    }
    this.rearranged(notes);
  }

  clear(slot: number): void {
    this.desk.sources[slot] = undefined;
    this.rearranged();
  }

  swap(): void {
    this.desk.sources.reverse();
    this.rearranged();
  }

  choose(operation: Operation): void {
    this.desk.operation = operation;
    this.changed();
  }

  /** The steps of one drag are undone together. */
  place(placement: Placement | undefined, isNewStep = true): void {
    if (isNewStep) this.desk.history.push(this.desk.placement);
    this.desk.placement = placement;
    this.changed();
  }

  undo(): void {
    if (this.desk.history.length > 0) this.place(this.desk.history.pop(), false);
  }

  cancel(): void {
    this.stop();
    [this.isCancelled, this.result, this.resultAt] = [true, undefined, -1];
    this.onChange();
  }

  download(format: string): void {
    if (this.canDownload) this.send({ kind: "write", task: this.task(), format });
    this.onChange();
  }

  /** Anything has changed, so that the result is out of date. */
  changed(): void {
    [this.error, this.isCancelled] = [undefined, false];
    this.changes++;
    this.proceed();
  }

  private rearranged(notes: string[] = []): void {
    Object.assign(this.desk, { placement: undefined, history: [] });
    this.reload(notes);
  }

  private reload(notes: string[] = []): void {
    if (this.pending && performance.now() - this.pending.since > WORTH_STOPPING) this.stop();
    [this.operands, this.result, this.notes] = [undefined, undefined, notes];
    this.loads++;
    this.changed();
  }

  private task(): Task {
    const { sources, operation, placement } = this.desk;
    return { job: this.job, sources, operation, placement };
  }

  /** One request is out at a time, so dragging never piles them up. */
  private proceed(): void {
    const isDue = !this.pending && !this.error && !this.isCancelled && this.desk.sources.some(Boolean);
    if (isDue && !this.operands) this.send({ kind: "open", task: this.task() });
    else if (isDue && this.resultAt !== this.changes && this.desk.sources[0]) this.send({ kind: "compute", task: this.task() });
    this.onChange();
  }

  private send(request: Request): void {
    if (!this.worker) {
      const worker = (this.worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" }));
      worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => worker === this.worker && this.receive(data));
      worker.addEventListener("error", () => {
        this.stop();
        this.error = "The engine could not be loaded. Check your connection, and try a recent browser.";
        this.onChange();
      });
    }
    this.pending = { request, since: performance.now(), changes: this.changes, loads: this.loads };
    this.worker.postMessage(request);
  }

  private stop(): void {
    this.worker?.terminate();
    [this.worker, this.pending] = [undefined, undefined];
  }

  private receive(reply: Reply): void {
    const { request, changes, loads } = this.pending as NonNullable<typeof this.pending>;
    this.pending = undefined;
    if (reply.kind === "write" && request.kind === "write") {
      const stem = request.task.sources[0]?.name.replace(/\.[^.]*$/, "");
      this.onFile(`${stem}-${jobs[request.task.job].suffix}.${request.format}`, reply.bytes);
      if (changes === this.changes) this.notes = reply.notes;
    } else if (loads !== this.loads) {
      // It is about files that are gone.
    } else if (reply.kind === "open") {
      this.opened(reply.operands);
    } else if (reply.kind === "compute") {
      [this.result, this.resultAt] = [reply.result, changes];
    } else if (reply.kind === "error" && (changes === this.changes || request.kind === "open")) {
      this.error = reply.message;
      if (request.kind !== "write") this.result = undefined;
    }
    this.proceed();
  }

  /** Drawings that were given to the job for meshes go to their own, and so do meshes. */
  private opened(operands: Operands): void {
    const wanted = jobs[this.job].dimension;
    if (wanted && wanted !== operands.dimension) {
      const desk = this.desk;
      this.desks.delete(this.job);
      this.job = operands.dimension === 2 ? "combine" : "cut";
      this.desks.set(this.job, desk);
      const [kind, title] = operands.dimension === 2 ? ["a 2D drawing", "Combine drawings"] : ["a 3D mesh", "Cut a part"];
      this.notes = [...this.notes, `${desk.sources.find(Boolean)?.name} is ${kind}, so it was opened under “${title}”.`];
    }
    this.operands = operands;
  }
}
