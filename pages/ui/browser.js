// Keeps each piece of work in IndexedDB, as a project file. sessionStorage links a tab to its own.
// A workshop is served over plain HTTP, so nothing here may need a secure context.

const LINK = "growthcore";
const NOTES = "growthcore-notes";
const MOST_LISTED = 8;
const ANSWER_TIME = 200; // Milliseconds in which another tab can say that it has some work open.

const token = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
const tab = (window.growthcoreTab ??= started());

function started() {
  const channel = new BroadcastChannel("growthcore");
  const state = { channel, link: null, queue: Promise.resolve(), done: new Set(), taken: new Set() };
  try {
    state.link = JSON.parse(sessionStorage.getItem(LINK));
  } catch {
    // Storage is refused, which the first save will report.
  }
  channel.onmessage = ({ data }) => {
    if (data.asks && data.asks === state.link?.id) channel.postMessage({ holds: data.asks });
    if (data.holds) state.taken.add(data.holds);
    if (data.changed) state.relist?.();
  };
  return state;
}

function link(value) {
  tab.link = value;
  sessionStorage.setItem(LINK, JSON.stringify(value));
}

/** Runs `act(works, projects)` in one transaction, and gives the result of its last request. */
function stored(mode, act) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("growthcore", 1);
    opening.onerror = () => reject(opening.error);
    opening.onupgradeneeded = () => {
      opening.result.createObjectStore("works", { keyPath: "id" });
      opening.result.createObjectStore("projects");
    };
    opening.onsuccess = () => {
      const database = opening.result;
      try {
        const transaction = database.transaction(["works", "projects"], mode);
        const request = act(transaction.objectStore("works"), transaction.objectStore("projects"));
        transaction.oncomplete = () => resolve(request?.result);
        transaction.onabort = () => reject(transaction.error);
      } catch (error) {
        reject(error);
      }
      database.close();
    };
  });
}

function changed() {
  tab.relist?.();
  tab.channel.postMessage({ changed: true });
}

async function save({ work, name, digest, project }) {
  const before = tab.link?.work === work ? tab.link : { work, id: token() };
  if (before.digest === digest) return;
  let id = before.id;
  await stored("readwrite", (works, projects) => {
    works.get(id).onsuccess = ({ target }) => {
      // Another tab has written here since, so this one goes on in a copy.
      if (target.result && target.result.digest !== before.digest) id = token();
      works.put({ id, name, digest, time: Date.now() });
      projects.put(project, id);
    };
  });
  link({ work, id, digest });
  changed();
}

/** Fetches a piece of work, and links this tab to it. Gives nothing if it has been forgotten. */
async function fetched(id, work) {
  tab.taken.delete(id);
  tab.channel.postMessage({ asks: id });
  await new Promise((resolve) => setTimeout(resolve, ANSWER_TIME));
  let found;
  const project = await stored("readonly", (works, projects) => {
    found = works.get(id);
    return projects.get(id);
  });
  if (!project) return;
  const { name, digest } = found.result;
  link(tab.taken.has(id) ? { work, id: token() } : { work, id, digest });
  return { work, name, project };
}

/** What this tab had, for a new session. The work keeps its id, which typed cells refer to. */
async function leftOver() {
  const notes = JSON.parse(sessionStorage.getItem(NOTES));
  const found = tab.link && (await fetched(tab.link.id, tab.link.work).catch(() => {}));
  return found || notes ? { ...found, notes } : null;
}

function download(name, base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Strings among the children become text, and never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function keep(root, data, send) {
  const warn = (...parts) => root.replaceChildren(element("p", { role: "alert" }, ...parts));
  const step = async () => {
    tab.isOpen = Boolean(data.work);
    if (data.asks && !tab.done.has(data.session)) tab.leftOver = await leftOver();
    tab.done.add(data.session);
    if (data.asks && tab.leftOver) return send("open", tab.leftOver);
    if (data.work) tab.leftOver = null;
    if ("notes" in data) sessionStorage.setItem(NOTES, JSON.stringify(data.notes));
    if (data.tooLarge) {
      warn(data.words.tooLarge);
      link(null);
    } else if (data.work) {
      await save(data);
      root.replaceChildren();
    }
  };
  tab.queue = tab.queue.then(step).catch(() => {
    if (data.tooLarge) warn(data.words.tooLarge);
    if (!data.project) return;
    const onclick = () => download(data.file, data.project);
    warn(data.words.noStorage, " ", element("button", { onclick }, data.words.save));
  });
}

async function list(root, words, send) {
  const all = await stored("readonly", (works) => works.getAll()).catch(() => []);
  all.sort((one, other) => other.time - one.time);
  const forget = (gone) => async () => {
    await stored("readwrite", (works, projects) => {
      for (const { id } of gone) for (const store of [works, projects]) store.delete(id);
    });
    changed();
  };
  const open = async (id) => {
    const found = await fetched(id, token());
    if (found) send("open", found);
  };
  const distinct = all.filter((w, at) => all.findIndex((x) => x.digest === w.digest) === at);
  const items = distinct.slice(0, tab.listsAll ? undefined : MOST_LISTED).map((work) => {
    const when = new Date(work.time).toLocaleString(words.language, { dateStyle: "medium", timeStyle: "short" });
    const copies = all.filter((each) => each.digest === work.digest);
    const ariaLabel = words.forgetOne.replace("{name}", () => work.name);
    const isOpen = work.digest === tab.link?.digest;
    const quiet = { className: "quiet", ariaLabel, onclick: forget(copies) };
    return element(
      "li",
      {},
      element("button", { onclick: () => open(work.id) }, work.name),
      element("small", {}, isOpen ? words.openHere.replace("{time}", when) : when),
      element("button", quiet, words.forget),
    );
  });
  const showAll = () => ((tab.listsAll = true), list(root, words, send));
  const more = element("button", { className: "quiet", onclick: showAll }, words.showOlder);
  const askFirst = () => {
    // A dialog lies outside the list, which is drawn again whenever any tab saves.
    const dialog = element("dialog", { ariaLabel: words.forgetAll, onclose: () => dialog.remove() });
    const yes = () => (dialog.close(), forget(all)());
    dialog.append(
      element("p", {}, words.askToForget),
      element("button", { autofocus: true, onclick: () => dialog.close() }, words.noKeep),
      element("button", { onclick: yes }, words.yesForget),
    );
    root.parentNode.appendChild(dialog).showModal();
  };
  const parts = [
    element("h3", {}, words.recent),
    element("ul", {}, ...items),
    element(
      "p",
      {},
      element("small", {}, words.onlyHere, " "),
      ...(items.length < distinct.length ? [more] : []),
      element("button", { className: "quiet", onclick: askFirst }, words.forgetAll),
    ),
  ];
  const isUnkept = tab.isOpen && tab.link?.digest && !all.some(({ id }) => id === tab.link.id);
  root.replaceChildren(...(all.length ? parts : []));
  if (isUnkept) root.append(element("p", { role: "alert" }, words.unkept));
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root =
    parentElement.querySelector("section") ?? parentElement.appendChild(element("section", {}));
  if (data.role === "keeper") keep(root, data, setTriggerValue);
  if (data.role === "list") (tab.relist = () => list(root, data.words, setTriggerValue))();
  if (data.role === "download" && !tab.done.has(data.once)) {
    tab.done.add(data.once);
    download(data.file, data.content);
  }
}
