// The controls, each of which stands for one override. Uses charts.js.
"use strict";

// Fills `holder`, and calls `onMove(key, text)`. Returns a function that shows the changes that the server has.
function makeControls(holder, groups, onMove) {
  const made = [];

  function slider([min, max], label) {
    const step = 10 ** Math.floor(Math.log10((max - min) / 50));
    return element("input", { type: "range", min, max, step, ariaLabel: `${label}, as a slider` });
  }

  // Numbers are typed as text: a number field would hand on a slip as empty, which for a TAC means no quota.
  function make(control, explained) {
    const { key, label, help, choices } = control;
    const field = choices.length
      ? element("select", {}, ...choices.map((choice) => new Option(choice.replaceAll("_", " "), choice)))
      : element("input", { type: "text", spellcheck: false, placeholder: "none" });
    Object.assign(field, { id: `control-${made.length}`, name: key, onchange: () => onMove(key, field.value) });
    const row = element("div", { className: "control", title: `${help}\n${key}` }, element("label", { htmlFor: field.id }, label), field);
    const range = control.slider && slider(control.slider, label);
    if (range) {
      range.oninput = () => onMove(key, (field.value = range.value));
      row.append(range);
    }
    if (explained) row.append(element("small", {}, help));
    made.push({ ...control, row, field, range });
    return row;
  }

  for (const { title, shown, folded, more } of groups) {
    holder.append(element("h2", {}, title), ...shown.map((control) => make(control, false)));
    if (!folded.length) continue;
    const rows = folded.map((control) => make(control, true));
    holder.append(element("details", { open: !shown.length }, element("summary", {}, more), ...rows));
  }

  return (changes) => {
    const valueOf = ({ key, value }) => changes[key] ?? value;
    const model = valueOf(made.find(({ key }) => key === "behaviour.model"));
    for (const control of made) {
      const { key, models, row, field, range } = control;
      const isBeingTyped = field === document.activeElement && field.type === "text" && field.value !== control.last;
      if (!isBeingTyped) field.value = valueOf(control);
      control.last = valueOf(control);
      if (range) range.value = valueOf(control) === "" ? range.max : valueOf(control);
      row.classList.toggle("moved", key in changes);
      row.hidden = models.length > 0 && !models.includes(model);
    }
  };
}
