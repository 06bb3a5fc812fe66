// The columns found in a record, where the user can say what each one is and in which unit.

import { group, picker } from "./controls.js";
import { figure } from "./display.js";
import { fill, h, hint } from "./dom.js";

const ROLES = [
  ["", "Automatic"],
  ["force", "Force"],
  ["global", "Global deflection"],
  ["global_reference", "Support settlement"],
  ["local", "Local deflection"],
  ["local_reference", "End of the local gauge"],
  ["time", "Time"],
];
const UNITS = Object.entries({
  Force: ["N", "daN", "kN", "MN", "kgf", "tf", "lbf", "kip"],
  Length: ["µm", "mm", "cm", "m", "in"],
  Time: ["ms", "s", "min", "h"],
}).map(([kind, units]) => [kind, units.map((name) => [name, name])]);

export class RecordColumns {
  #columns = [];
  #body = h("tbody");
  #note = hint();

  constructor() {
    const head = h(
      "thead",
      {},
      h(
        "tr",
        {},
        ["Column", "Use as", "Unit"].map((text) => h("th", { scope: "col" }, text)),
      ),
    );
    this.element = group(
      "Columns",
      this.#note,
      h("table", { class: "editor columns", "aria-label": "Columns of the file" }, head, this.#body),
    );
    this.clear();
  }

  clear() {
    this.#columns = [];
    this.element.hidden = true;
  }

  /** From the answer of records:parse. */
  set({ channels, row_count }) {
    this.#columns = channels.map((channel) => {
      const id = `#${channel.number}`;
      const role = picker(ROLES, "", { "aria-label": `Use of column ${channel.number}` });
      const unit = picker([["", channel.unit || "none"], ...UNITS], "", {
        "aria-label": `Unit of column ${channel.number}`,
      });
      const range = h("small", {}, channel.problem || `${figure(channel.min)} to ${figure(channel.max)}`);
      const heading = h("th", { scope: "row" }, `${id} ${channel.name}`, range);
      return { id, role, unit, line: h("tr", {}, heading, h("td", {}, role), h("td", {}, unit)) };
    });
    fill(
      this.#body,
      this.#columns.map(({ line }) => line),
    );
    fill(this.#note, `${figure(row_count)} rows. Forces are summed, deflections averaged, supports and ends subtracted.`);
    this.element.hidden = false;
  }

  /** The fields that the choices add to the specimen at `path`, and to its record. */
  read(reading, path) {
    const chosen = (name, field) => {
      const columns = this.#columns.filter(({ role }) => role.value === name);
      reading.bind(`${path}.${field}`, columns.at(-1)?.role ?? this.element);
      return columns.length ? columns.map(({ id }) => id) : undefined;
    };
    const single = (name) => {
      const ids = chosen(name, `record.${name}_column`);
      if (ids?.length > 1) reading.reject(`${path}.record.${name}_column`, `only one column can be the ${name}`);
      return ids?.[0];
    };
    reading.bind(`${path}.record.units`, this.element);
    const units = this.#columns
      .filter(({ unit }) => unit.value)
      .map(({ id, unit }, index) => ({ column: id, unit: reading.text(`${path}.record.units[${index}]`, unit) }));
    const forces = chosen("force", "record.force_columns");
    reading.bind(`${path}.record.force_column`, this.element);
    const gauges = ["global", "global_reference", "local", "local_reference"];
    return {
      specimen: Object.fromEntries(gauges.map((name) => [`${name}_columns`, chosen(name, `${name}_columns`)])),
      record: { force_columns: forces, time_column: single("time"), units: units.length ? units : undefined },
    };
  }
}
