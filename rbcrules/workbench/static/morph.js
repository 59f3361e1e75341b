// Brings part of the page up to date in place, so that focus, scrolling and typing carry on.

export const TYPED = "[type=text], [type=search], textarea";

let typing = null;

// `beingTyped` is the field whose text must be left alone.
export function morph(parent, html, beingTyped = null) {
  typing = beingTyped;
  const template = document.createElement("template");
  template.innerHTML = html;
  children(parent, template.content);
  // The content security policy forbids style attributes, but not styles set by script.
  for (const element of parent.querySelectorAll("[data-style]")) {
    element.style.cssText = element.dataset.style;
  }
}

// A node is matched by its id, or if it has none by its place.
function children(parent, wanted) {
  const byId = new Map([...parent.children].filter((old) => old.id).map((old) => [old.id, old]));
  let next = parent.firstChild;
  for (const fresh of [...wanted.childNodes]) {
    const old = fresh.id ? byId.get(fresh.id) : !next?.id && next;
    if (old?.nodeName !== fresh.nodeName || old.parentNode !== parent) {
      parent.insertBefore(fresh, next);
      continue;
    }
    // Moving a node would take its focus away, so whatever stands before it goes instead.
    while (next !== old) next = removed(next);
    next = old.nextSibling;
    byId.delete(old.id);
    update(old, fresh);
  }
  while (next) next = removed(next);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function update(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    old.nodeValue = fresh.nodeValue;
    return;
  }
  // A part that was fetched by itself is good for as long as its id is the same.
  if (old.dataset.loaded) return;
  const { value, checked } = fresh;
  // The user opens and closes details. The server only opens one, when it has come to matter.
  if (fresh.open && !old.wasOpened) old.open = true;
  old.wasOpened = fresh.open;
  const isOurs = (name) => name !== "open" && name !== "style";
  for (const { name } of [...old.attributes]) {
    if (isOurs(name) && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (isOurs(name) && old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  const isBeingTyped = old === typing;
  if (!isBeingTyped) children(old, fresh);
  if (old.matches("[type=checkbox]")) old.checked = checked;
  else if (old.matches(`select, ${TYPED}`) && !isBeingTyped && old.value !== value) old.value = value;
}
