// A sheet of real <input> elements. A key always has a field to land in, however busy the browser
// is, and the server's answers never touch a cell that it has not yet taken.
// journal.js comes before this file. Nothing here may need a secure context.

const ROWS_AT_ONCE = 30;
const SPARE_ROWS = 12;
const SPARE_COLUMNS = 4;
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** Strings among the children become text, and never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function letterOf(column) {
  const letter = String.fromCharCode(65 + (column % 26));
  return column < 26 ? letter : letterOf(Math.floor(column / 26) - 1) + letter;
}

/** Splits what a spreadsheet puts on the clipboard. It quotes a cell that has a line break. */
function cellsIn(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  for (const [, quoted, plain, end] of lines.matchAll(cell)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

const between = (one, other) =>
  Array.from({ length: Math.abs(one - other) + 1 }, (_, at) => Math.min(one, other) + at);

class Grid {
  /** By "row column", what was typed and is not yet in the server's cells. */
  waiting = new Map();
  /** A list of inputs for each row that is drawn. */
  rows = [];
  width = 0;
  /** The input whose text has changed since it got the focus. */
  editing = null;
  /** The inputs of a range of several cells, and the corner that is opposite the focus. */
  range = [];
  corner = null;
  /** Where a run of Tabs began, for Enter to go back to. */
  homeColumn = null;

  constructor(root, data) {
    this.data = data;
    this.head = element("tr", {}, element("th", { scope: "col" }, data.words.row));
    this.body = element("tbody", {});
    const table = element("table", {}, element("thead", {}, this.head), this.body);
    this.box = element("section", { ariaLabel: data.words.cells }, table);
    this.status = element("p", {});
    root.replaceChildren(this.box, this.status);
    const events = ["focusin", "focusout", "input", "keydown", "mousedown", "mouseover"];
    for (const name of [...events, "paste", "copy", "cut", "scroll"]) {
      this.box.addEventListener(name, (event) => this[name](event));
    }
    this.update(data);
    this.current = this.rows[0][0];
    this.current.tabIndex = 0;
  }

  update(data) {
    this.data = data;
    for (const [key, { number }] of this.waiting) if (number <= data.taken) this.waiting.delete(key);
    this.paint();
  }

  textAt(row, column) {
    const { cells, firstRow, firstColumn } = this.data;
    const typed = this.waiting.get(`${row} ${column}`);
    return typed?.text ?? cells[row - firstRow]?.[column - firstColumn] ?? "";
  }

  paint() {
    const { cells, firstRow, firstColumn, words } = this.data;
    let [height, width] = [cells.length, cells[0]?.length ?? 0];
    for (const { row, column } of this.waiting.values()) {
      height = Math.max(height, row - firstRow + 1);
      width = Math.max(width, column - firstColumn + 1);
    }
    this.height = height;
    this.grow(Math.min(height + SPARE_ROWS, ROWS_AT_ONCE), width + SPARE_COLUMNS);
    for (const input of this.rows.flat()) {
      const text = this.textAt(input.row, input.column);
      if (input === this.editing || input.shown === text) continue;
      input.value = input.shown = text;
      if (input.matches(":focus")) input.select();
    }
    this.status.textContent = this.waiting.size ? words.waiting : words.hint;
  }

  /** Draws more rows and columns. Rows are drawn only as the user comes near them. */
  grow(height, width) {
    const { firstRow, firstColumn, headers, mostRows, mostColumns } = this.data;
    for (; this.width < Math.min(width, mostColumns); this.width++) {
      const name = `${letterOf(firstColumn + this.width)} ${headers[this.width] ?? ""}`;
      this.head.append(element("th", { scope: "col" }, name));
    }
    while (this.rows.length < Math.min(height, mostRows)) {
      const number = element("th", { scope: "row" }, String(firstRow + this.rows.length));
      this.body.append(element("tr", {}, number));
      this.rows.push([]);
    }
    this.rows.forEach((inputs, at) => {
      while (inputs.length < this.width) {
        const [row, column] = [firstRow + at, firstColumn + inputs.length];
        const [value, ariaLabel] = [this.textAt(row, column), `${letterOf(column)}${row}`];
        const plain = { autocomplete: "off", autocapitalize: "off", spellcheck: false };
        const place = { row, column, ariaLabel, tabIndex: -1, enterKeyHint: "enter" };
        inputs.push(element("input", { value, shown: value, ...place, ...plain }));
        this.body.children[at].append(element("td", {}, inputs.at(-1)));
      }
    });
  }

  inputAt(row, column) {
    const { firstRow, firstColumn } = this.data;
    this.grow(row - firstRow + 2, 0);
    return this.rows[row - firstRow]?.[column - firstColumn];
  }

  /** Records `[row, column, text]` cells as one step, which one Undo takes back. */
  write(cells) {
    const changed = cells.filter(([row, column, text]) => text !== this.textAt(row, column));
    if (changed.length) {
      const number = journal.add(this.data.place, changed);
      for (const [row, column, text] of changed) {
        this.waiting.set(`${row} ${column}`, { row, column, text, number });
      }
    }
    this.paint();
  }

  /** Ends the typing in a cell. Unless it is kept, the cell shows its old text again. */
  finish(isKept = true) {
    const input = this.editing;
    if (!input) return;
    this.editing = null;
    input.shown = input.value;
    this.write(isKept ? [[input.row, input.column, input.value]] : []);
  }

  selectTo(corner) {
    for (const input of this.range) input.classList.remove("selected");
    this.corner = corner === this.current ? null : corner;
    this.range = [];
    if (!this.corner) return;
    this.finish();
    const columns = between(this.current.column, corner.column);
    for (const row of between(this.current.row, corner.row)) {
      this.range.push(...columns.map((column) => this.inputAt(row, column)));
    }
    for (const input of this.range) input.classList.add("selected");
    corner.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  clearRange() {
    this.write(this.range.map(({ row, column }) => [row, column, ""]));
  }

  focusin({ target }) {
    if (!target.row) return;
    this.current.tabIndex = -1;
    this.current = target;
    target.tabIndex = 0;
    target.select();
    this.selectTo(null);
  }

  focusout({ relatedTarget }) {
    this.finish();
    if (!this.box.contains(relatedTarget)) journal.flush();
  }

  input({ target }) {
    this.editing = target;
    this.selectTo(null);
  }

  keydown(event) {
    // Streamlit's own shortcuts cannot see that a field in here has the focus.
    event.stopPropagation();
    const { key, shiftKey, target } = event;
    if (event.isComposing || !target.row) return;
    if (key === "Escape") {
      this.finish(false);
      this.selectTo(null);
    } else if (key === "F2") {
      target.setSelectionRange(target.value.length, target.value.length);
    } else if (this.corner && (key === "Delete" || key === "Backspace")) {
      this.clearRange();
    } else if (key === "Tab") {
      // From the first or the last column, Tab leaves the grid.
      const next = this.inputAt(target.row, target.column + (shiftKey ? -1 : 1));
      if (!next) return;
      this.homeColumn ??= target.column;
      next.focus();
    } else if (key === "Enter") {
      this.finish();
      const next = this.inputAt(target.row + (shiftKey ? -1 : 1), this.homeColumn ?? target.column);
      this.homeColumn = null;
      next?.focus();
    } else if (!(key in MOVES && this.arrow(target, MOVES[key], shiftKey))) {
      return;
    }
    event.preventDefault();
  }

  /** Moves, or extends the range. Gives false where the key is for the caret inside the text. */
  arrow(input, [down, right], isExtending) {
    const [atStart, atEnd] = [input.selectionStart === 0, input.selectionEnd === input.value.length];
    if ((right < 0 && !atStart) || (right > 0 && !atEnd)) return false;
    const from = (isExtending && this.corner) || input;
    const next = this.inputAt(from.row + down, from.column + right);
    this.homeColumn = null;
    if (next && isExtending) this.selectTo(next);
    else next?.focus();
    return true;
  }

  mousedown(event) {
    const { target, shiftKey } = event;
    this.homeColumn = null;
    if (!target.row || event.button) return;
    if (target.matches(":focus")) return this.selectTo(null);
    // The first click selects the whole text, and a second places the caret.
    event.preventDefault();
    if (shiftKey && this.current.matches(":focus")) this.selectTo(target);
    else target.focus();
  }

  mouseover({ target, buttons }) {
    if (buttons === 1 && target.row && this.current.matches(":focus")) this.selectTo(target);
  }

  paste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    this.finish(false);
    const { row, column } = this.range[0] ?? this.current;
    const rows = cellsIn(text);
    this.write(rows.flatMap((line, down) => line.map((cell, at) => [row + down, column + at, cell])));
  }

  copy(event) {
    if (!this.corner) return;
    event.preventDefault();
    const { row: top, column: left } = this.range[0];
    const before = ({ row, column }) => (column > left ? "\t" : row > top ? "\n" : "");
    event.clipboardData.setData("text/plain", this.range.map((i) => before(i) + i.value).join(""));
  }

  cut(event) {
    this.copy(event);
    this.clearRange();
  }

  scroll() {
    const { scrollTop, scrollHeight, clientHeight } = this.box;
    if (scrollTop + 2 * clientHeight < scrollHeight) return;
    this.grow(Math.min(this.rows.length + ROWS_AT_ONCE, this.height + SPARE_ROWS), 0);
  }
}

export default function ({ data, parentElement }) {
  const root =
    parentElement.querySelector(".grid") ??
    parentElement.appendChild(element("div", { className: "grid" }));
  const finish = () => root.grid?.finish();
  window.onpagehide = finish;
  // A restarted server has no data until the browser has sent it back. Typing goes on meanwhile.
  if (data.isRestoring) return finish;

  const view = JSON.stringify([data.place, data.firstRow, data.firstColumn]);
  if (view === root.view) {
    root.grid?.update(data);
  } else {
    finish();
    root.replaceChildren();
    root.grid = data.place && new Grid(root, data);
    root.view = view;
  }
  return finish;
}
