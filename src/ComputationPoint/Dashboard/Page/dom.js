// Builds elements. Strings only ever become text nodes, so no name from a node or a file can act as markup.

export const byId = id => document.getElementById(id);

/** Without the name and password that the page's own address may hold, which a request may not. */
export const urlOf = path => new URL(path, location.origin + location.pathname);

function fill(element, attributes, children) {
    for (const [name, value] of Object.entries(attributes))
        element.setAttribute(name, value);
    element.append(...children);
    return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
    fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Leaves an unchanged element alone, so that a selection survives and a screen reader does not repeat it. */
export function setText(element, text, className = element.className) {
    if (element.textContent !== text)
        element.textContent = text;
    element.className = className;
}

/** Whether what an element shows differs from the last time that this was asked. */
export function changed(element, state) {
    const [before, now] = [element.shown, JSON.stringify(state)];
    element.shown = now;
    return before !== now;
}

/** Gives a list so many children, keeping those that it has. */
export function keepChildren(list, count, create) {
    while (list.children.length > count)
        list.lastElementChild.remove();
    while (list.children.length < count)
        list.append(create(list.children.length));
    return [...list.children];
}
