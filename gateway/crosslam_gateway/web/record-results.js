// The fit of a bending test, its stiffness and strength, and what the layup predicts.

import { figure, measure, notices, provenance, table, tiles, words } from "./display.js";
import { card, drawing, h, hint } from "./dom.js";

const METHODS = { local: "Local", apparent: "Apparent", en_408: "EN 408 global", k_method: "k-method" };
const PREDICTED = {
  bending_stiffness_knm2: ["EI", "kNm²"],
  shear_stiffness_kn: ["Shear stiffness", "kN"],
  shear_correction_factor: ["Shear correction κ", ""],
};
const AT_FAILURE = [
  ["first_failure_force_kn", "Force at first failure", "kN"],
  ["moment_knm", "Moment between the loads", "kNm"],
  ["bending_strength_mpa", "Bending stress, gross section", "MPa"],
  ["net_bending_strength_mpa", "Tension along the grain", "MPa"],
  ["gross_shear_stress_mpa", "Shear stress, gross section", "MPa"],
  ["rolling_shear_stress_mpa", "Rolling shear stress", "MPa"],
  ["tau_xy_mpa", "Net shear, layers along the span", "MPa"],
  ["tau_yx_mpa", "Net shear, layers across the span", "MPa"],
];

const methodName = (method) => METHODS[method] ?? words(method);
const cited = ({ method, source }) => [methodName(method), h("small", {}, source)];

function fitted({ svg, fits, records }) {
  const fit = ({ gauge, lower_force_kn, upper_force_kn, point_count, correlation, poor }) =>
    hint(
      `${words(gauge)} gauge: ${point_count} readings from ${figure(lower_force_kn)} to ${figure(upper_force_kn)} kN, `,
      `r = ${correlation.toFixed(5)}. `,
      poor && h("strong", { class: "warning" }, "The fit is poor."),
    );
  const used = records
    .flatMap((record) => record.channels)
    .map((channel) => `${channel.role} from #${channel.number} ${channel.name} in ${channel.unit}`);
  return card("Fit", svg && drawing(svg), fits.map(fit), hint(`Columns used: ${used.join("; ")}.`));
}

function stiffness({ results, shear_stiffness_kn }) {
  const headings = ["Method", measure("EI", "kNm²"), measure("E gross", "MPa"), measure("E net", "MPa")];
  const line = (result) =>
    result.not_applicable
      ? [cited(result), result.not_applicable]
      : [cited(result), result.bending_stiffness_knm2, result.modulus_mpa, result.net_modulus_mpa];
  const shear =
    shear_stiffness_kn !== undefined && h("p", {}, `Shear stiffness κGA: ${figure(shear_stiffness_kn)} kN.`);
  return card("Bending stiffness", table("Bending stiffness", headings, results.map(line)), shear);
}

function predicted(predictions) {
  const line = (entry) => {
    const [, method, name] = entry.quantity.match(/^(?:results\[(\w+)\]\.)?(.*)$/);
    const [label, units] = PREDICTED[name] ?? [name, ""];
    const start = [
      measure(method ? `${methodName(method)} ${label}` : label, units),
      h("span", { class: "prose" }, methodName(entry.method)),
    ];
    return entry.not_applicable
      ? [...start, entry.not_applicable]
      : [...start, entry.predicted, entry.measured, entry.ratio];
  };
  const headings = ["Quantity", "Theory", "Predicted", "Measured", "Ratio"];
  return (
    predictions.length > 0 &&
    card(
      "Against the layup's mean moduli",
      table("Predictions", headings, predictions.map(line)),
      hint("The ratio is measured over predicted."),
    )
  );
}

export function recordResults(answer) {
  const [specimen] = answer.specimens;
  const predictions = answer.predictions.filter((entry) => entry.measured !== undefined || entry.not_applicable);
  const stresses = AT_FAILURE.filter(([key]) => key in specimen).map(([key, ...name]) => [
    measure(...name),
    specimen[key],
  ]);
  const broke = "failure_force_kn" in specimen;
  const atFailure = broke ? table("At failure", ["Quantity", "Value"], stresses) : hint("No failure was recorded.");
  const content = [
    tiles([
      ...specimen.fits.map((fit) => [`Slope, ${fit.gauge}`, fit.slope_kn_mm, "kN/mm"]),
      broke
        ? ["Failure load", specimen.failure_force_kn, "kN"]
        : ["Highest force", specimen.max_force_kn, "kN", "No failure, so no strength"],
      broke && ["Bending strength, gross", specimen.bending_strength_mpa, "MPa"],
    ]),
    notices(["", [answer, specimen, ...answer.predictions].flatMap((part) => part.notices)]),
    h("div", { class: "pair" }, fitted(specimen), card("At failure", atFailure, provenance(answer))),
    stiffness(specimen),
    predicted(predictions),
  ];
  const slopes = specimen.fits.map((fit) => `The ${fit.gauge} slope is ${figure(fit.slope_kn_mm)} kN/mm.`);
  return { content, summary: ["The record is evaluated.", ...slopes].join(" ") };
}
