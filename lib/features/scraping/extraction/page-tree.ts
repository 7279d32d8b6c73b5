import type { CheerioAPI } from "cheerio";

export type PageNode = ReturnType<CheerioAPI["root"]>[number]["children"][number];
export type PageElement = Extract<PageNode, { attribs: unknown }>;

const UNSEEN = new Set(["script", "style", "template", "noscript"]);
const BLOCKS = new Set(
  `address article aside blockquote br dd div dl dt figcaption figure footer h1 h2 h3 h4 h5 h6 header hr li main nav ol
  option p pre section table td th tr ul`.split(/\s+/),
);
const HIDING_STYLE = /display\s*:\s*none|visibility\s*:\s*hidden/i;

/** What a browser draws inside a shadow host or a filled slot, which is not that element's own children. */
const drawnInstead = new WeakMap<PageNode, PageNode[]>();

export function isElement(node: PageNode): node is PageElement {
  return "attribs" in node;
}

/** Whether the element is code or a spare part, whose text no reader sees. */
export function isUnseen({ name }: PageElement): boolean {
  return UNSEEN.has(name);
}

export function startsLine({ name }: PageElement): boolean {
  return BLOCKS.has(name);
}

/** Hidden by its own attributes. Style sheets are not read. */
export function isHidden({ attribs }: PageElement): boolean {
  return "hidden" in attribs || (attribs.style !== undefined && HIDING_STYLE.test(attribs.style));
}

export function drawnChildren(node: PageNode): PageNode[] {
  return drawnInstead.get(node) ?? ("children" in node ? node.children : []);
}

/** The element and its ancestors, nearest first, up to `count` in all. */
export function lineage(element: PageElement, count = Infinity): PageElement[] {
  const found: PageElement[] = [];
  for (
    let node: PageNode | null = element;
    node && isElement(node) && found.length < count;
    node = node.parent
  )
    found.push(node);
  return found;
}

/** Visits each element under `nodes` in document order. `visit` returns false to skip what is inside one. */
export function walkElements(nodes: PageNode[], visit: (element: PageElement) => boolean | void): void {
  for (const node of nodes) if (isElement(node) && visit(node) !== false) walkElements(node.children, visit);
}

function attachShadow(host: PageElement, template: PageElement): void {
  const shadow = template.children.flatMap(drawnChildren);
  const light = host.children.filter((child) => child !== template);
  const bySlot = new Map<string, PageNode[]>();
  for (const child of light) {
    const name = (isElement(child) && child.attribs.slot) || "";
    if (!bySlot.has(name)) bySlot.set(name, []);
    bySlot.get(name)?.push(child);
  }
  walkElements(shadow, (slot) => {
    const name = slot.attribs.name ?? "";
    const assigned = slot.name === "slot" && bySlot.get(name);
    if (!assigned) return;
    drawnInstead.set(slot, assigned);
    bySlot.delete(name);
  });
  drawnInstead.set(host, shadow);
  host.children = [...light, ...shadow];
  host.children.forEach((child, index, all) => {
    Object.assign(child, { parent: host, prev: all[index - 1] ?? null, next: all[index + 1] ?? null });
  });
}

/** Moves the contents of each `<template shadowrootmode>` into its host, where selectors can find them. */
export function openShadowRoots(nodes: PageNode[]): void {
  walkElements(nodes, (host) => {
    const template = host.children
      .filter(isElement)
      .find(({ name, attribs }) => name === "template" && "shadowrootmode" in attribs);
    if (template) attachShadow(host, template);
  });
}
