// The preview of a figure for a paper, and its buttons. The browser draws every file, with the same
// Plotly that draws the page, so nothing has to be installed and no internet is needed.

/** Plotly is loaded with the page's first plot, which may still be on its way. */
async function plotly() {
  while (!window.Plotly) await new Promise((resume) => setTimeout(resume, 100));
  return window.Plotly;
}

/** Plotly sets the axis titles on the very edge, so a border of this many pixels is added. */
async function asSvg({ figure, config, border }) {
  const { data, layout } = JSON.parse(figure);
  const options = { format: "svg", width: layout.width, height: layout.height, imageDataOnly: true };
  const drawn = await (await plotly()).toImage({ data, layout, config }, options);
  const svg = new DOMParser().parseFromString(drawn, "image/svg+xml").documentElement;
  const [width, height] = [layout.width + 2 * border, layout.height + 2 * border];
  svg.setAttribute("viewBox", `${-border} ${-border} ${width} ${height}`);
  svg.setAttribute("width", width);
  svg.setAttribute("height", height);
  return new XMLSerializer().serializeToString(svg);
}

const addressOf = (svg) => `data:image/svg+xml,${encodeURIComponent(svg)}`;

/** The picture as a PNG of exactly this width, in base 64. */
async function asPng(svg, width) {
  const image = new Image();
  image.src = addressOf(svg);
  await image.decode();
  const height = Math.round((width * image.naturalHeight) / image.naturalWidth);
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = canvas.getContext("2d");
  pen.fillStyle = "white";
  pen.fillRect(0, 0, width, height);
  pen.drawImage(image, 0, 0, width, height);
  return canvas.toDataURL("image/png").split(",")[1];
}

export default function ({ data, parentElement, setTriggerValue }) {
  const { pixels, words } = data;
  const part = (tag) =>
    parentElement.querySelector(tag) ?? parentElement.appendChild(document.createElement(tag));
  const [bar, status, preview] = ["section", "output", "img"].map(part);
  const fail = () => (status.textContent = words.failed);
  const drawn = asSvg(data);
  preview.alt = words.preview;
  preview.latest = drawn;
  status.textContent = "";
  // A slow drawing must not replace that of a later choice.
  drawn.then((svg) => preview.latest === drawn && (preview.src = addressOf(svg)), fail);

  const buttons = Object.entries(words.buttons).map(([kind, label]) => {
    const button = Object.assign(document.createElement("button"), { textContent: label });
    button.onclick = async () => {
      try {
        const svg = await drawn;
        setTriggerValue("drawn", { kind, content: kind === "svg" ? svg : await asPng(svg, pixels) });
      } catch {
        fail();
      }
    };
    return button;
  });
  bar.replaceChildren(...buttons);
}
