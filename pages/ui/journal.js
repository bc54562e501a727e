// What was typed in the grid, held in this tab until the server says that it has taken it.
// Streamlit drops a message when its run is overtaken, and while the server is away or new. So each
// entry has a number, and all that are not yet taken are sent each time.

const JOURNAL = "growthcore-typed";

class Journal {
  entries = [];
  lastNumber = 0;
  lastSent = 0;
  taken = 0;
  timesSent = 0;

  constructor() {
    try {
      this.entries = JSON.parse(sessionStorage.getItem(JOURNAL)) ?? [];
    } catch {
      // Storage is refused. The keeper of the work tells the user so.
    }
    this.lastNumber = this.entries.at(-1)?.number ?? 0;

    // Sending on a new connection also makes a restarted server ask for the work at once, where
    // it would otherwise drop the user's next click.
    const app = document.querySelector(".stApp");
    const reconnected = () => app.dataset.testConnectionState === "CONNECTED" && this.send();
    new MutationObserver(reconnected).observe(app, {
      attributeFilter: ["data-test-connection-state"],
    });
  }

  /** Records one step of `[row, column, text]` cells, and gives its number. */
  add({ work, file, sheet }, cells) {
    this.keep([...this.entries, { number: ++this.lastNumber, work, file, sheet, cells }]);
    // Each message starts the page again, so steady typing waits for the last one's answer.
    if (this.lastSent <= this.taken) this.flush();
    return this.lastNumber;
  }

  /** Sends at once, if there is anything new. */
  flush() {
    if (this.entries.length && this.lastSent < this.lastNumber) this.send();
  }

  send() {
    const { entries, session } = this;
    this.lastSent = entries.at(-1)?.number ?? 0;
    this.setStateValue?.("typed", { entries, session, time: ++this.timesSent });
  }

  /** Takes the server's word on what it has. */
  hear({ session, work, taken }, setStateValue) {
    this.setStateValue = setStateValue;
    this.taken = taken;
    if (!work) return;
    this.keep(this.entries.filter((entry) => entry.number > taken));
    if (session !== this.session) this.lastSent = 0;
    this.session = session;
    if (this.lastSent <= taken) this.flush();
  }

  keep(entries) {
    this.entries = entries;
    try {
      sessionStorage.setItem(JOURNAL, JSON.stringify(entries));
    } catch {
      // They are still sent, and only a reload before the answer would lose them.
    }
  }
}

const journal = (window.growthcoreJournal ??= new Journal());
