// Building the page. Text goes in through text nodes only, so it can never become markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** Leaves equal text alone, so that the reader's selection survives. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Shows a message, or hides its place if there is none. */
export function say(node, text) {
  node.hidden = !text;
  setText(node, text ?? "");
}

export function swatch(variable) {
  const node = element("span", "swatch");
  node.style.setProperty("--colour", `var(${variable})`);
  return node;
}

const signatures = new WeakMap();

/** Replaces a node's children, unless they were last built from equal `data`. */
export function rebuild(node, data, build) {
  const signature = JSON.stringify(data);
  if (signatures.get(node) === signature) return;
  signatures.set(node, signature);
  node.replaceChildren(...build(data));
}

export function onSubmit(form, handle) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    handle(form.elements);
  });
}

/** Clears a canvas and returns a context whose units are CSS pixels. */
export function freshCanvas(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return { context, width, height };
}

/** A value that survives a reload. A browser that refuses storage just forgets it. */
export function remembered(storage, key) {
  return {
    get() {
      try {
        return JSON.parse(window[storage].getItem(key));
      } catch {
        return null;
      }
    },
    set(value) {
      try {
        window[storage].setItem(key, JSON.stringify(value));
      } catch {
        // Forgotten.
      }
    },
  };
}
