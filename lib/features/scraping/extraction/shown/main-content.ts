import { classWords } from "../class-words";
import {
  drawnChildren,
  isElement,
  isHidden,
  isUnseen,
  lineage,
  type PageElement,
  type PageNode,
} from "../page-tree";
import { BUTTON_CLASS, HIDING_CLASS, OTHER_SUBJECT_CLASS, SHOWN_AT_SOME_WIDTH } from "./vocabulary";

const OTHER_SUBJECT_TAGS = new Set([
  "head",
  "nav",
  "footer",
  "dialog",
  "select",
  "svg",
  "textarea",
  "iframe",
]);
const FORM_CONTROLS = new Set(["button", "input", "a"]);

/** Where an element's text lies, in characters from the start of the main content, with white space collapsed. */
export interface Span {
  start: number;
  end: number;
}

export interface TextRun {
  text: string;
  parent: PageElement;
  position: number;
}

function isDrawnAsButton(element: PageElement): boolean {
  const { role, onclick } = element.attribs;
  const holdsControl = element.children.some((child) => isElement(child) && FORM_CONTROLS.has(child.name));
  return (
    role === "button" ||
    onclick !== undefined ||
    (!holdsControl && BUTTON_CLASS.test(element.attribs.class ?? ""))
  );
}

/** What a page shows about its own subject: hidden parts, menus and recommendations are left out. */
export class MainContent {
  readonly runs: TextRun[] = [];
  /** Links, buttons and inputs. */
  readonly controls: PageElement[] = [];
  readonly spans = new Map<PageElement, Span>();
  private readonly aroundHeading: Set<PageElement>;
  private length = 0;

  constructor(
    roots: PageElement[],
    readonly heading: PageElement | undefined,
  ) {
    this.aroundHeading = new Set(heading ? lineage(heading) : []);
    for (const root of roots) this.read(root, root);
  }

  holdsHeading(element: PageElement): boolean {
    return this.aroundHeading.has(element);
  }

  /** The element and its nearest ancestors, short of those that hold the heading and so describe the whole page. */
  surroundings(element: PageElement, count: number): PageElement[] {
    return lineage(element, count).filter((around) => !this.holdsHeading(around) && around.name !== "body");
  }

  /** How much text lies between the heading and the element. What comes before the heading counts as farther. */
  distanceOf(element: PageElement): number {
    const heading = this.heading && this.spans.get(this.heading);
    const start = this.spans.get(element)?.start ?? Infinity;
    if (!heading) return start;
    return start >= heading.start ? Math.max(0, start - heading.end) : 4 * (heading.start - start) + 100;
  }

  /** The `count` runs of text from `position` on, or those before it when `count` is negative. */
  runsFrom(position: number, count: number): TextRun[] {
    let [low, high] = [0, this.runs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.runs[middle]?.position ?? 0) < position) low = middle + 1;
      else high = middle;
    }
    return count > 0 ? this.runs.slice(low, low + count) : this.runs.slice(Math.max(0, low + count), low);
  }

  private isLeftOut(element: PageElement): boolean {
    if (this.holdsHeading(element) || /^(html|body)$/.test(element.name)) return false;
    if (isUnseen(element) || isHidden(element) || OTHER_SUBJECT_TAGS.has(element.name)) return true;
    if (element.name === "header" && this.heading && !this.spans.has(this.heading)) return true;
    const classes = element.attribs.class ?? "";
    if (HIDING_CLASS.test(classes) && !SHOWN_AT_SOME_WIDTH.test(classes)) return true;
    return !FORM_CONTROLS.has(element.name) && OTHER_SUBJECT_CLASS.test(classWords(element));
  }

  private read(node: PageNode, parent: PageElement): void {
    if (node.nodeType === 3) {
      const text = node.data.replace(/\s+/g, " ").trim();
      if (text) this.runs.push({ text, parent, position: this.length });
      this.length += text.length;
    } else if (isElement(node) && !this.isLeftOut(node)) {
      const span = { start: this.length, end: this.length };
      this.spans.set(node, span);
      if (FORM_CONTROLS.has(node.name) || isDrawnAsButton(node)) this.controls.push(node);
      for (const child of drawnChildren(node)) this.read(child, node);
      span.end = this.length;
    }
  }
}
