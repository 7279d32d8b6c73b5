import { classWords } from "../class-words";
import { lazily } from "../lazily";
import type { PageElement } from "../page-tree";
import type { DecimalMark } from "../read-number";
import { findAmounts, type Amount } from "./find-amounts";
import { MainContent } from "./main-content";
import { findCards } from "./product-cards";
import { chooseAvailability, findBuyButtons, type Availability, type BuyButton } from "./shown-availability";
import { choosePrice } from "./shown-price";
import { findAddressSku, findMarkedSku, findPrintedSku } from "./shown-sku";
import { PRICE_CLASS, PRICE_LABEL } from "./vocabulary";

export interface PageFacts {
  nodes: PageElement[];
  heading: PageElement | undefined;
  /** The page's own addresses: where it was fetched, and its canonical link. */
  addresses: string[];
  decimalMark: DecimalMark | undefined;
  /** What the structured data says the page is about. */
  declares: "product" | "other" | "nothing";
}

/** The price, SKU and availability that a shop page shows to a reader. Each is undefined unless the page makes it plain. */
export class ShownProduct {
  readonly amounts: Amount[];
  private readonly content: MainContent;
  private readonly isInCard: (element: PageElement) => boolean;
  private readonly buttons: BuyButton[];
  private readonly priceTag = lazily(() => choosePrice(this.amounts, this.content));
  private readonly printedSku = lazily(() => findPrintedSku(this.content, this.isInCard));
  private readonly stock = lazily(() => chooseAvailability(this.content, this.buttons, this.isInCard));

  constructor(private readonly page: PageFacts) {
    this.content = new MainContent(page.nodes, page.heading);
    const amounts = findAmounts(this.content, page.decimalMark);
    this.isInCard = findCards(this.content, amounts);
    this.amounts = amounts.filter(({ element }) => !this.isInCard(element));
    this.buttons = findBuyButtons(this.content, this.isInCard);
  }

  get price(): number | undefined {
    return this.sellsSomething ? this.priceTag()?.value : undefined;
  }

  get sku(): string | undefined {
    // A product that has sold out, or that only other sellers have, may show no one price and no button.
    const hasPrices =
      this.page.declares === "nothing" && this.amounts.slice(0, 1).some((tag) => this.isNamedPrice(tag));
    if (!this.sellsSomething && !this.availability && !hasPrices) return undefined;
    const { nodes, addresses } = this.page;
    return (
      this.printedSku() ?? findMarkedSku(this.content, this.isInCard) ?? findAddressSku(nodes, addresses)
    );
  }

  get availability(): Availability | undefined {
    return this.sellsSomething || this.page.declares === "nothing" ? this.stock() : undefined;
  }

  private isNamedPrice({ element }: Amount): boolean {
    return this.content.surroundings(element, 4).some((around) => PRICE_CLASS.test(classWords(around)));
  }

  /** An amount near a heading is not enough: news and recipes mention money too. */
  private get sellsSomething(): boolean {
    if (this.page.declares === "product" || this.buttons.length > 0) return true;
    const tag = this.priceTag();
    if (!tag || this.page.declares === "other") return false;
    const [label] = this.content.runsFrom(this.content.spans.get(tag.element)?.start ?? 0, -1);
    const isLabelled = [tag.before, label?.text ?? ""].some(
      (text) => text.length < 20 && PRICE_LABEL.test(text),
    );
    return (
      this.isNamedPrice(tag) || isLabelled || this.stock() !== undefined || this.printedSku() !== undefined
    );
  }
}
