/** Ties the controls to the session, and shows its state. All text from files goes into the page as text. */

import { Fields } from "./fields.js";
import { command, listen } from "./gestures.js";
import { extensionOf, formats, jobs } from "./jobs.js";
import type { JobName, Operands, Operation, Result } from "./messages.js";
import { type Placement, asInFile } from "./placement.js";
import { Session } from "./session.js";
import { Stage } from "./stage.js";

const ACTIVITIES = { open: "Reading…", compute: "Computing…", write: "Writing the file…" };

const element = <T extends HTMLElement = HTMLButtonElement>(id: string): T => document.getElementById(id) as T;
const all = <T extends HTMLElement>(selector: string): T[] => [...document.querySelectorAll<T>(selector)];
const format = element<HTMLSelectElement>("format");

const session = new Session(render, (name, bytes) => {
  const href = URL.createObjectURL(new Blob([bytes]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
});
const stage = new Stage(element("stage"), { space: element("space"), plane: element("plane") }, (message) => (element("trouble").textContent = message));
const fields = new Fields(element("fields"), element("proportions"), (placement) => session.place(placement));
let original: Placement | undefined;

function summary({ size, measure, count, milliseconds }: Result, { dimension, millimetresPerUnit }: Operands): [string, string] {
  const digits = (number: number): string => number.toLocaleString("en", { maximumSignificantDigits: 5 });
  const [factor, unit] = millimetresPerUnit ? [millimetresPerUnit, " mm"] : [1, ""];
  const sides = size.slice(0, dimension).map((side) => digits(factor * side));
  const content = dimension === 3 ? `volume ${digits(measure)}` : `area ${digits(factor ** 2 * measure)}${unit && " mm²"}`;
  const pieces = `${count.toLocaleString("en")} ${dimension === 3 ? "triangle" : "polygon"}${count === 1 ? "" : "s"}`;
  return [`${sides.join(" × ")}${unit}, ${content}`, milliseconds === undefined ? pieces : `${pieces} in ${Math.ceil(milliseconds)} ms`];
}

/** New files get a view that shows them, and the first one's format. */
function frame(operands: Operands | undefined): void {
  const [first, second] = operands?.figures ?? [];
  original = first && second?.box ? asInFile(second.box) : undefined;
  stage.scene = { operands, placement: session.desk.placement ?? original };
  if (!operands) return;
  stage.camera.isYDown = operands.isYDown;
  stage.camera.look(operands.dimension === 2 ? "top" : "corner");
  stage.fit();
  const [offered, own] = [formats[operands.dimension], extensionOf(session.desk.sources[0]?.name ?? "").replace(/^json$/, "geojson")];
  format.replaceChildren(...offered.map((name) => new Option(name === "geojson" ? "GeoJSON" : name.toUpperCase(), name)));
  format.value = offered.includes(own) ? own : offered[0];
}

function renderControls(): void {
  const { desk, operands } = session;
  const job = jobs[session.job];
  for (const tab of all("[data-job]")) tab.ariaPressed = String(tab.dataset.job === session.job);
  for (const slot of [0, 1]) {
    const source = desk.sources[slot];
    const more = source && source.files.length > 1 ? ` and ${source.files.length - 1} more` : "";
    element(`slot-${slot}`).hidden = slot >= job.roles.length;
    element(`role-${slot}`).textContent = `${job.roles[slot] ?? ""}${source && desk.isSample ? " (sample)" : ""}`;
    element(`name-${slot}`).textContent = source ? source.name + more : "Choose a file…";
    element(`clear-${slot}`).disabled = !source;
  }
  element("help").textContent = job.help;
  for (const own of all(".pair")) own.hidden = job.roles.length < 2;
  for (const own of all(".solid")) own.hidden = stage.isFlat;
  for (const radio of all<HTMLInputElement>("[name=operation]")) radio.checked = radio.value === desk.operation;
  element("placing").disabled = !original;
  [element("reset").disabled, element("undo").disabled] = [!desk.placement, desk.history.length === 0];
  element("fields").classList.toggle("flat", (operands?.dimension ?? job.dimension) === 2);
  fields.show(stage.scene.placement, operands?.dimension ?? job.dimension ?? 3);
  const drag = original ? "Drag B by its handle, or elsewhere" : "Drag";
  element("hint").textContent = operands ? `${drag} to ${stage.isFlat ? "pan." : "turn. Shift or two fingers pan."}` : "";
}

function renderMessages(): void {
  const { desk, operands, result, error, activity, isCancelled } = session;
  const missing = jobs[session.job].roles.find((_, slot) => !desk.sources[slot])?.toLowerCase();
  const [figures, detail] = result && operands && !result.whyEmpty ? summary(result, operands) : ["", ""];
  const idle = isCancelled ? "Cancelled." : missing && !error ? `Choose or drop the ${missing}.` : "";
  element("status").textContent = result?.whyEmpty ?? (figures || idle);
  element("detail").textContent = figures && idle ? idle : detail;
  element("error").textContent = error ?? "";
  const notes = [...new Set([...session.notes, ...(result?.notes ?? [])])];
  element("notes").replaceChildren(...notes.map((note) => Object.assign(document.createElement("li"), { textContent: note })));
  element("activity").textContent = activity ? ACTIVITIES[activity] : "";
  [element("busy").hidden, element("retry").hidden] = [!activity, !isCancelled];
  element("download").disabled = format.disabled = !session.canDownload;
  document.body.ariaBusy = String(activity !== undefined);
}

function render(): void {
  if (session.operands !== stage.scene.operands) frame(session.operands);
  stage.scene = { operands: session.operands, result: session.result?.figure, placement: original && (session.desk.placement ?? original) };
  stage.redraw();
  renderControls();
  renderMessages();
}

const actions: Record<string, () => void> = {
  sample: () => session.showSample(),
  swap: () => session.swap(),
  "clear-0": () => session.clear(0),
  "clear-1": () => session.clear(1),
  centre: () => {
    const [placement, box] = [stage.scene.placement, session.operands?.figures[0]?.box];
    if (placement && box) session.place({ ...placement, position: box.centre });
    stage.fit();
  },
  reset: () => {
    session.place(undefined);
    stage.fit();
  },
  undo: () => session.undo(),
  cancel: () => session.cancel(),
  retry: () => session.changed(),
  download: () => session.download(format.value),
};
for (const [id, action] of Object.entries(actions)) element(id).addEventListener("click", action);
for (const tab of all("[data-job]")) tab.addEventListener("click", () => session.show(tab.dataset.job as JobName));
for (const button of all("[data-view]")) button.addEventListener("click", () => command(stage, button.dataset.view as string));
element("operations").addEventListener("change", ({ target }) => session.choose((target as HTMLInputElement).value as Operation));
listen(stage, (placement, isStart) => session.place(placement, isStart));
addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "z" && !(event.target instanceof HTMLInputElement)) session.undo();
});

for (const slot of [0, 1]) {
  const input = element<HTMLInputElement>(`file-${slot}`);
  input.addEventListener("change", () => {
    if (input.files?.length) session.take([...input.files], slot);
    input.value = "";
  });
}
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  const [files, slot] = [[...(event.dataTransfer?.files ?? [])], (event.target as Element).closest?.<HTMLElement>("[data-slot]")?.dataset.slot];
  if (files.length > 0) session.take(files, slot === undefined ? undefined : Number(slot));
});

session.show("cut");
