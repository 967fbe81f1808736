// What happens when: choosing a workbook, running it, and showing how it ended.

import { bundle, filesIn, isCsv } from "./csv.js";
import { byId } from "./dom.js";
import { offerPrinting } from "./print.js";
import { Progress } from "./progress.js";
import { render } from "./results.js";
import { Run, Trouble, fetchSample } from "./run.js";
import { forgetSearch } from "./search.js";
import { offerShift } from "./shift.js";
import { language, setup, speak } from "./texts.js";

let file = null;
let active = null;
let outcome = null;
let repeat = null;

function choose(chosen) {
  file = chosen;
  forgetSearch();
  document.body.classList.add("has-workbook");
  byId("file-name").textContent = file.name;
  byId("drop").hidden = true;
  byId("chosen").hidden = byId("shift").hidden = false;
  offerScenarios([]);
  plan({});
}

/** One workbook, or the CSV files that make one. */
function chooseAmong(files, folder) {
  if (files.length === 1 && !folder) choose(files[0]);
  else if (folder ? files.some(isCsv) : files.every(isCsv)) choose(bundle(files.filter(isCsv), folder));
  else if (!active) show({ event: "trouble", key: "trouble.several" });
}

function offerScenarios(names, current) {
  byId("scenario").replaceChildren(...names.map((name) => new Option(name, name, false, name === current)));
  byId("scenario-label").hidden = byId("compare").hidden = names.length < 2;
}

/**
 * Resolves to whether it gave a plan. `source` is the workbook to send, and `from` the outcome to come back to.
 * `trial` is the remedy being tried, by language: its scenario is in the result, and not in the chosen file.
 */
async function plan(parameters, { source = file, from = null, trial = null } = {}) {
  active?.run.cancel();
  active?.progress.close();
  repeat = () => plan(parameters, { source, from, trial });
  show(null);
  const run = new Run(byId("token")?.value.trim());
  const mine = { run, progress: new Progress(["compare", "size"].find((name) => name in parameters)), from };
  active = mine;
  byId("chosen").disabled = true;
  byId("stop").focus();

  const asked = { time_limit: byId("time-limit").value, ...parameters };
  const ended = await contents(source)
    .then((body) => run.start(body, asked, (event) => mine.progress.hear(event)))
    .catch(asOutcome);
  if (active !== mine) return false;
  finish();
  if (ended.scenarios && !trial) offerScenarios(ended.scenarios, ended.scenario);
  // The chosen file lacks the new event or orders, so later runs start from the result.
  ended.adopted = ended.event === "plan" && ("event" in parameters || "issue" in parameters);
  if (ended.adopted) byId("file-name").textContent = (file = resultFile(ended)).name;
  const terms = { time_limit: asked.time_limit, ...(asked.now && { now: asked.now }) };
  show(Object.assign(ended, { source: ended.adopted ? file : source, terms, from, trial }));
  if (ended.adopted && "issue" in parameters) download();
  return ended.event === "plan";
}

/** Read afresh for each run: a browser refuses a file that has changed, where a copy would be stale. */
async function contents(chosen) {
  if (chosen.size > setup.mostBytes) throw new Trouble({ status: 413, message: setup.tooLarge });
  return chosen.arrayBuffer().catch(() => {
    throw new Trouble({ key: "trouble.changed" });
  });
}

function asOutcome(error) {
  if (error instanceof Trouble) return error.outcome;
  console.error(error);
  return { event: "trouble", key: "trouble.cut_off" };
}

function finish() {
  active.progress.close();
  active = null;
  byId("chosen").disabled = false;
}

function stop() {
  if (!active || active.progress.stopping) return;
  if (active.progress.hasPlan) {
    active.progress.stopping = true;
    active.run.stop();
  } else {
    const { run, from } = active;
    run.cancel();
    finish();
    if (from) show(from);
    else byId("optimize").focus();
  }
}

function show(ended) {
  outcome = ended;
  draw();
  if (outcome?.status === 401 && byId("token")) byId("token").select();
  else byId("outcome").querySelector("h2")?.focus();
}

function draw() {
  byId("outcome").replaceChildren(...(outcome ? render(outcome, actions) : []));
}

const actions = {
  download,
  issue: () => plan({ issue: "yes" }, { source: resultFile(outcome) }),
  again: () => repeat(),
  choose: () => byId("file").click(),
  back: () => show(outcome.from),
  open(scenario) {
    const { trial, terms } = outcome;
    if (trial) plan({ ...terms, scenario }, { source: resultFile(outcome), from: outcome, trial });
    else plan({ scenario }, { from: outcome });
  },
  /** On the plan's own workbook and terms, since the remedy was found under those. */
  tryRemedy(at) {
    const { source, terms, scenario, views } = outcome;
    const worded = Object.entries(views).map(([spoken, { remedies }]) => [spoken, remedies.rows[at][1]]);
    const remedy = JSON.stringify(views[language].remedies.edits[at]);
    const trial = Object.fromEntries(worded);
    plan({ ...terms, compare: "yes", remedy, scenario }, { source, from: outcome, trial });
  },
};

function resultFile({ workbook: { data, type, extension } }) {
  const text = atob(data);
  const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  return new File([bytes], `${file.name.replace(/(\.plan)?\.[^.]*$/, "")}.plan.${extension}`, { type });
}

function download() {
  const result = resultFile(outcome);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(result);
  link.download = result.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function trySample() {
  repeat = trySample;
  byId("sample").setAttribute("aria-busy", true);
  await fetchSample().then(choose, (error) => show(asOutcome(error)));
  byId("sample").removeAttribute("aria-busy");
}

function acceptDrops() {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) document.body.classList.remove("dragging");
  });
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    const { files, items } = event.dataTransfer;
    const entry = files.length === 1 && items[0].webkitGetAsEntry?.();
    if (!entry?.isDirectory) chooseAmong([...files]);
    else
      filesIn(entry).then(
        (found) => chooseAmong(found, entry.name),
        (error) => show(asOutcome(error)),
      );
  });
}

/** For this tab alone, and only where the browser allows storage. */
function rememberToken(field) {
  try {
    field.value = sessionStorage.getItem("token") ?? "";
    field.addEventListener("input", () => sessionStorage.setItem("token", field.value));
  } catch {
    // The token is then typed again after a reload.
  }
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    if (outcome?.status === 401) repeat();
    else byId(file ? "optimize" : "choose").focus();
  });
}

byId("choose").addEventListener("click", () => byId("file").click());
byId("choose-another").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", ({ target }) => {
  if (target.files.length) chooseAmong([...target.files]);
  target.value = ""; // So that the same file, once mended, can be chosen again.
});
byId("sample").addEventListener("click", trySample);
byId("start").addEventListener("submit", (event) => {
  event.preventDefault();
  if (file) plan({ scenario: byId("scenario").value });
});
byId("compare").addEventListener("click", () => byId("start").reportValidity() && plan({ compare: "yes" }));
byId("size").addEventListener(
  "click",
  () => byId("start").reportValidity() && plan({ size: "yes", scenario: byId("scenario").value }),
);
byId("stop").addEventListener("click", stop);
for (const choice of document.querySelectorAll("[data-language]")) {
  choice.addEventListener("click", () => {
    speak(choice.dataset.language);
    history.replaceState(null, "", `?language=${language}`);
    draw();
  });
}
if (byId("token")) rememberToken(byId("token"));
acceptDrops();
offerShift(plan);
offerPrinting(() => outcome && render(outcome, actions, true));
speak(language);
