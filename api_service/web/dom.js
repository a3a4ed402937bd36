// This module builds and updates elements. A string always becomes text, never markup.

/**
 * @typedef {Node | string | number | boolean | null | undefined | Children} Child What may go
 *   inside an element. Arrays are flattened, and null, undefined, false and "" are left out.
 * @typedef {{ length: number, [index: number]: Child }} Children
 * @typedef {Record<string, any>} Attributes A `key` tells an element from its siblings.
 * @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control
 */

const HANDLERS = ["onclick", "onchange", "onfocus", "oninput", "onkeydown", "onsubmit"];
const CONTROLS = "input, textarea, select";
// The user opens a <details>, and a running action marks its button. A new drawing changes neither.
const KEPT_ATTRIBUTES = ["open", "aria-busy"];
/** @type {WeakMap<Node, Element>} The element that each placeholder from `embed` stands for. */
const placeholders = new WeakMap();
/** @type {WeakSet<Node>} */
const embedded = new WeakSet();

/**
 * Return a new HTML element.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export const h = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

/**
 * Return a new SVG element.
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * Return a placeholder for an element that updates itself, such as a live board.
 * `patch` puts the element in that place, and leaves its attributes and its content alone.
 * @param {Element} element
 */
export function embed(element) {
  const placeholder = document.createElement("slot");
  placeholders.set(placeholder, element);
  embedded.add(element);
  return placeholder;
}

/**
 * Give `parent` these children, but keep the nodes that it has where that is possible. So the
 * focus, typed text, scroll positions and transitions survive. A node with a `key` only replaces
 * a node with the same key.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function patch(parent, ...children) {
  const focused = document.activeElement;
  patchChildren(parent, nodes(children));
  // An element loses the focus when it is moved.
  if (focused instanceof HTMLElement && focused !== document.activeElement && focused.isConnected) {
    focused.focus({ preventScroll: true });
  }
}

/**
 * Return true if the user has changed a field from the value that the page drew.
 * @param {Control} control
 */
export function isEdited(control) {
  if (isTickable(control)) return control.checked !== control.defaultChecked;
  return control.value !== drawnValue(control);
}

/**
 * @template {HTMLElement | SVGElement} Filled
 * @param {Filled} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value == null || value === false) continue;
    if (HANDLERS.includes(name)) Reflect.set(element, name, value);
    else setAttribute(element, name === "key" ? "data-key" : name, value === true ? "" : value);
  }
  element.append(...nodes(children));
  return element;
}

/**
 * @param {HTMLElement | SVGElement} element
 * @param {string} name
 * @param {string} value
 */
function setAttribute(element, name, value) {
  // The Content-Security-Policy forbids the `style` attribute, but it allows the property.
  if (name === "style") element.style.cssText = value;
  else element.setAttribute(name, value);
}

/**
 * @param {any[]} children
 * @returns {Node[]}
 */
function nodes(children) {
  return children
    .flat(Infinity)
    .filter((child) => child != null && child !== false && child !== "")
    .map((child) => (child instanceof Node ? child : new Text(child)));
}

/**
 * @param {Element} parent
 * @param {Node[]} children
 */
function patchChildren(parent, children) {
  const oldNodes = [...parent.childNodes];
  const partners = pairUp(
    oldNodes.filter((node) => !embedded.has(node)),
    children,
  );
  const wanted = children.map((node) => {
    const old = partners.get(node);
    return old ? update(old, node) : withEmbeddedElements(node);
  });
  const kept = new Set(wanted);
  for (const node of oldNodes) {
    if (!kept.has(node) && node.parentNode === parent) node.remove();
  }
  let next = parent.firstChild;
  for (const node of wanted) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/**
 * Return the old node that each new node updates, for those that have one.
 *
 * Nodes that hold the same field are paired first. So a field keeps its text when a notice or a
 * card without a key appears above it.
 * @param {Node[]} oldNodes
 * @param {Node[]} newNodes
 */
function pairUp(oldNodes, newNodes) {
  /** @type {Map<Node, Node>} */
  const partners = new Map();
  const unpaired = new Set(oldNodes);
  for (const describe of [identityWithField, identity]) {
    /** @type {Map<string, Node[]>} */
    const groups = new Map();
    for (const node of unpaired) {
      const description = describe(node);
      if (!groups.get(description)?.push(node)) groups.set(description, [node]);
    }
    for (const node of newNodes) {
      const old = unpaired.size && !partners.has(node) && groups.get(describe(node))?.shift();
      if (!old) continue;
      partners.set(node, old);
      unpaired.delete(old);
    }
  }
  return partners;
}

/** @param {Node} node */
function identity(node) {
  if (!(node instanceof Element)) return node.nodeName;
  return `${node.nodeName} ${node.getAttribute("data-key")} ${node.getAttribute("name")}`;
}

/** @param {Node} node */
function identityWithField(node) {
  const field = node instanceof HTMLElement ? node.querySelector("[name]") : null;
  return `${identity(node)} ${field?.getAttribute("name")}`;
}

/** @param {Node} node */
function withEmbeddedElements(node) {
  if (node instanceof Element) {
    for (const slot of node.querySelectorAll("slot"))
      slot.replaceWith(placeholders.get(slot) ?? "");
  }
  return placeholders.get(node) ?? node;
}

/**
 * Make an old node look like a new one of the same kind, and return the old node.
 * @param {any} old
 * @param {any} fresh
 * @returns {Node}
 */
function update(old, fresh) {
  if (old === fresh) return old;
  if (old instanceof Text) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return old;
  }
  const restoreValue = old.matches(CONTROLS) ? valueRestorer(old) : null;
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && !KEPT_ATTRIBUTES.includes(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (name !== "open" && old.getAttribute(name) !== value) setAttribute(old, name, value);
  }
  for (const name of HANDLERS) old[name] = fresh[name];
  patchChildren(old, [...fresh.childNodes]);
  restoreValue?.();
  return old;
}

/**
 * Return a function to call after a field is updated. It keeps the value if the user has edited
 * the field, and otherwise shows the value that the page has just drawn.
 * @param {Control} control
 */
function valueRestorer(control) {
  const [wasEdited, value] = [isEdited(control), control.value];
  if (isTickable(control)) {
    const wasChecked = control.checked;
    return () => {
      control.checked = wasEdited ? wasChecked : control.defaultChecked;
    };
  }
  return () => {
    let wanted = wasEdited ? value : drawnValue(control);
    if (control instanceof HTMLSelectElement) {
      // A list without a `selected` option stays as it is when a new option arrives at its top.
      const options = [...control.options];
      const keeps = wasEdited || !options.some((option) => option.defaultSelected);
      wanted = keeps && options.some((one) => one.value === value) ? value : drawnValue(control);
    }
    if (control.value !== wanted) control.value = wanted;
  };
}

/**
 * @param {Control} control
 * @returns {control is HTMLInputElement & { type: "checkbox" | "radio" }}
 */
const isTickable = (control) => control.type === "checkbox" || control.type === "radio";

/** @param {Control} control */
function drawnValue(control) {
  if (!(control instanceof HTMLSelectElement)) return control.defaultValue;
  const options = [...control.options];
  return (options.find((option) => option.defaultSelected) ?? options[0])?.value ?? "";
}
