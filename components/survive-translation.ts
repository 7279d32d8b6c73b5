// A browser's translator swaps each text node for <font> elements. React still holds the old nodes, so removing one or
// inserting beside it throws, and changing one changes nothing on screen. This puts an element's own text back whenever
// React touches it. The translator then translates it again.

/** What the translator did to each element's children, oldest first. */
const translations = new WeakMap<Node, MutationRecord[]>();
const formerParents = new WeakMap<Node, Node>();
let installed = false;

const isTranslation = (node: Node): boolean => node.nodeName === "FONT";

export function surviveTranslation(): void {
  if (installed) return;
  installed = true;
  const { removeChild, insertBefore } = Node.prototype;

  const textChanges = new MutationObserver((records) => records.forEach(({ target }) => putBack(target)));
  const pageChanges = new MutationObserver(note);

  function note(records: MutationRecord[]): void {
    const translated = new Set(
      records.filter(({ addedNodes }) => [...addedNodes].some(isTranslation)).map(({ target }) => target),
    );
    for (const record of records.filter(({ target }) => translated.has(target))) {
      translations.set(record.target, [...(translations.get(record.target) ?? []), record]);
      for (const node of record.removedNodes) {
        if (!(node instanceof Text)) continue;
        formerParents.set(node, record.target);
        textChanges.observe(node, { characterData: true });
      }
    }
  }

  function undo({ target, addedNodes, removedNodes, previousSibling, nextSibling }: MutationRecord): void {
    const isChild = (node: Node | null): node is Node => node?.parentNode === target;
    const fonts = [...addedNodes].filter(isTranslation).filter(isChild);
    const place =
      fonts[0] ??
      (isChild(previousSibling) ? previousSibling.nextSibling : isChild(nextSibling) ? nextSibling : null);
    for (const node of removedNodes)
      if (node instanceof Text && !node.parentNode) insertBefore.call(target, node, place);
    for (const font of fonts) removeChild.call(target, font);
  }

  function putBack(displaced: Node): void {
    if (displaced.parentNode) return;
    note(pageChanges.takeRecords());
    const parent = formerParents.get(displaced);
    if (!parent) return;
    translations.get(parent)?.reverse().forEach(undo);
    translations.delete(parent);
    pageChanges.takeRecords();
  }

  // The fallbacks serve translators that use some other element: stale text is better than a crash.
  Node.prototype.removeChild = function <Child extends Node>(child: Child): Child {
    putBack(child);
    return child.parentNode === this ? (removeChild.call(this, child) as Child) : child;
  };
  Node.prototype.insertBefore = function <Child extends Node>(child: Child, before: Node | null): Child {
    if (before) putBack(before);
    return insertBefore.call(this, child, before?.parentNode === this ? before : null) as Child;
  };
  pageChanges.observe(document.documentElement, { childList: true, subtree: true });
}
