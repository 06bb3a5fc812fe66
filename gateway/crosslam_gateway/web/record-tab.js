// Evaluate the record of a four-point bending test.

import { send } from "./api.js";
import { cataloguePicker } from "./catalogue.js";
import { checkBox, field, group, more, numberBox, picker, row, textBox } from "./controls.js";
import { placeholder } from "./display.js";
import { h, hint } from "./dom.js";
import { Panel, pause } from "./panel.js";
import { RecordColumns } from "./record-columns.js";
import { RecordFile } from "./record-file.js";
import { recordResults } from "./record-results.js";

const SPECIMEN = "specimens[0]";
const RECORD = `${SPECIMEN}.record`;
const SAMPLE_TEST = { span_mm: 1800, load_distance_mm: 600, width_mm: 200, depth_mm: 100, notation: "20-20-20-20-20" };
const ORIENTATIONS = [
  ["BENDING_ORIENTATION_FLATWISE", "Flatwise"],
  ["BENDING_ORIENTATION_EDGEWISE", "Edgewise"],
];
const BRANCHES = [
  ["LOADING_BRANCH_LAST", "Last loading"],
  ["LOADING_BRANCH_FIRST", "First loading"],
];
const OUTCOMES = [
  ["", "As the record shows"],
  ["broken", "Broke"],
  ["unbroken", "Did not break"],
];

const introduction = () =>
  placeholder(
    "Evaluate a four-point bending test",
    h("p", {}, "Drop in the export of a test machine, as CSV, other delimited text or xlsx, or try the sample."),
    h("p", {}, "You get the fitted slope, the stiffness by each method, the strength, and what the layup predicts."),
  );

export function recordTab(section) {
  const source = new RecordFile(section, newFile);
  const columns = new RecordColumns();
  const sizes = { span_mm: numberBox(), load_distance_mm: numberBox(), width_mm: numberBox(), depth_mm: numberBox() };
  const gaugeLength = numberBox("", { placeholder: "none" });
  const orientation = picker(ORIENTATIONS);
  const notation = textBox("", { placeholder: "optional" });
  const material = cataloguePicker("materials", "C24");
  const [lower, upper] = [numberBox("0.1"), numberBox("0.4")];
  const branch = picker(BRANCHES);
  const zero = checkBox();
  const failureLoad = numberBox("", { placeholder: "highest reading" });
  const estimate = numberBox("", { placeholder: "none" });
  const outcome = picker(OUTCOMES);
  const atLoads = checkBox();
  const test = group(
    "Four-point bending test",
    row(field("Span", sizes.span_mm, "mm"), field("Support to load", sizes.load_distance_mm, "mm")),
    row(field("Width", sizes.width_mm, "mm"), field("Depth", sizes.depth_mm, "mm")),
    row(field("Local gauge length", gaugeLength, "mm"), field("Orientation", orientation)),
    row(field("Layup notation", notation), field("Material", material)),
    row(field("Specimen", outcome), field("Estimated maximum", estimate, "kN")),
    field("The global deflection is that of the load points", atLoads),
    hint("The force is the total of both loads. A layup, with x along the span, adds predictions."),
    more(
      "How the slope is fitted",
      row(field("From", lower, "× failure load"), field("To", upper, "× failure load")),
      row(field("Branch", branch), field("Failure load", failureLoad, "kN")),
      field("Subtract the first force reading", zero),
    ),
  );
  const panel = new Panel(section, [source.element, test, columns.element]);
  // The options with which the columns on show were found.
  let parsedWith;
  let holdsSample = false;
  const edited = new Set();

  function newFile(isSample) {
    // The sample's dimensions must not pass for those of the user's specimen.
    if (isSample || holdsSample) {
      for (const [name, box] of Object.entries({ ...sizes, notation })) {
        if (isSample) box.value = SAMPLE_TEST[name];
        else if (!edited.has(box)) box.value = "";
      }
    }
    if (isSample) orientation.selectedIndex = 0;
    edited.clear();
    holdsSample = isSample;
    parsedWith = undefined;
    for (const control of [failureLoad, estimate, outcome]) control.value = "";
    if (isSample) atLoads.checked = false;
    refresh();
  }

  function readTest(reading, options) {
    const body = {};
    for (const [name, box] of Object.entries(sizes)) body[name] = reading.number(name, box);
    body.local_gauge_length_mm = reading.optional("local_gauge_length_mm", gaugeLength);
    body.orientation = reading.text("orientation", orientation);
    body.global_at_load_points = atLoads.checked || undefined;
    if (reading.text("layup", notation)) {
      body.layup = { notation: notation.value.trim(), material: { name: reading.text("layup.material", material) } };
    }
    body.fit = {
      lower_fraction: reading.number("fit.lower_fraction", lower),
      upper_fraction: reading.number("fit.upper_fraction", upper),
      branch: branch.value,
      zero_force: zero.checked || undefined,
    };
    reading.bind(SPECIMEN, source.element);
    const { specimen, record } = columns.read(reading, SPECIMEN);
    const name = [...source.file.name].slice(0, 100).join("");
    const max_force_kn = reading.optional(`${SPECIMEN}.max_force_kn`, failureLoad);
    const estimated_max_force_kn = reading.optional(`${SPECIMEN}.estimated_max_force_kn`, estimate);
    const loads = { max_force_kn, estimated_max_force_kn, broken: { broken: true, unbroken: false }[outcome.value] };
    body.specimens = [{ name, ...loads, ...specimen, record: { ...options, ...record } }];
    const upload = { field: `${RECORD}.content`, file: source.file };
    return { title: "Evaluation", route: "tests:evaluateBending", body: { ...body, plot: true }, upload };
  }

  async function evaluate(reading, signal) {
    const options = source.read(reading, RECORD);
    const parse = {
      title: "Columns",
      route: "records:parse",
      body: options,
      upload: { field: "content", file: source.file },
    };
    const isNew = parsedWith !== JSON.stringify(options);
    if (isNew) {
      parsedWith = undefined;
      columns.clear();
    }
    panel.offer(reading.valid ? [parse] : []);
    await pause(signal);
    reading.check();
    if (isNew) {
      const parsed = await send(parse, signal).catch((error) => {
        throw error.renamed?.((path) => `${RECORD}.${path}`) ?? error;
      });
      columns.set(parsed);
      parsedWith = JSON.stringify(options);
    }
    const call = readTest(reading, options);
    reading.check();
    panel.offer([call, parse]);
    return recordResults(await send(call, signal));
  }

  function refresh() {
    material.disabled = !notation.value.trim();
    if (source.empty) panel.show(introduction());
    else panel.run(evaluate, refresh);
  }

  panel.form.addEventListener("input", ({ target }) => {
    edited.add(target);
    refresh();
  });
  refresh();
  return { refresh };
}
