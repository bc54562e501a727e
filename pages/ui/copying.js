// A button that copies a text, or a table if it is given rows. Over plain HTTP there is no
// navigator.clipboard, so it fills in the copy event that execCommand raises.

/** Word pastes this as a table. The cells are set as text, and never as markup. */
function asHtml(rows) {
  const table = document.createElement("table");
  for (const cells of rows) {
    const row = table.insertRow();
    for (const text of cells) row.insertCell().textContent = text;
  }
  return `<meta charset="utf-8">${table.outerHTML}`;
}

export default function ({ data: { text, rows, words }, parentElement }) {
  const part = (tag) =>
    parentElement.querySelector(tag) ?? parentElement.appendChild(document.createElement(tag));
  const [button, status, box] = ["button", "output", "textarea"].map(part);
  Object.assign(box, { value: text, ariaLabel: words.copy, readOnly: true, hidden: true });
  status.textContent = "";
  button.textContent = words.copy;

  box.oncopy = (event) => {
    event.preventDefault();
    event.clipboardData.setData("text/plain", text);
    if (rows) event.clipboardData.setData("text/html", asHtml(rows));
  };
  button.onclick = () => {
    // Safari copies only while something is selected.
    box.hidden = false;
    box.focus({ preventScroll: true });
    box.select();
    const isCopied = document.execCommand("copy");
    status.textContent = isCopied ? words.copied : words.refused;
    box.hidden = isCopied;
    if (isCopied) button.focus();
  };
}
