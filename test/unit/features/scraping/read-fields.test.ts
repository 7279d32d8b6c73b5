import { describe, expect, test } from "vitest";
import { extractField } from "@/lib/features/scraping/extraction/extract-field";
import { readFields } from "@/lib/features/scraping/extraction/read-fields";
import { jsonLd, og, product } from "../../../support/extraction";

const URL = "https://shop.example/lamp";
const BASICS = { name: "string", price: "number" };
const read = (html, extract: Record<string, unknown> = BASICS) => readFields({ html, url: URL, extract });

describe("JSON-LD", () => {
  test("gives the product's fields, not the site's", () => {
    const offers = { "@id": "#offer" };
    const graph = [
      { "@type": "WebSite", name: "The shop" },
      { "@type": "Organization", "@id": "#org", name: "Acme" },
      { "@type": "WebPage", name: "Lamp | The shop" },
      {
        "@type": ["Product"],
        name: "Lamp &amp; shade",
        brand: { "@id": "#org" },
        image: ["/a.jpg", "/b.jpg"],
        offers,
      },
      {
        ...offers,
        "@type": "Offer",
        price: "1.299",
        priceCurrency: "KWD",
        availability: "https://schema.org/InStock",
      },
    ];
    const extract = {
      Title: "string",
      brand: "string",
      price: "number",
      currency: "string",
      in_stock: "boolean",
    };
    expect(read(jsonLd({ "@graph": graph }), { ...extract, images: ["url"], sku: "string" })).toEqual({
      Title: "Lamp & shade",
      brand: "Acme",
      price: 1.299,
      currency: "KWD",
      in_stock: true,
      images: ["https://shop.example/a.jpg", "https://shop.example/b.jpg"],
      sku: null,
    });
  });

  test("survives a broken block, comment marks, line breaks and trailing commas", () => {
    const sloppy = `//<![CDATA[\n{"@type": "Product", "name": "Desk\nlamp", "offers": [{"price": 0,}],}\n//]]>`;
    expect(read(jsonLd("{not json") + jsonLd(sloppy))).toEqual({ name: "Desk lamp", price: 0 });
  });

  test.each([
    ["offers that differ", [{ price: 5 }, { price: 6 }], null],
    ["offers that agree", [{ price: 5 }, { price: "5.00" }], 5],
    ["a range", { lowPrice: 5, highPrice: 6 }, null],
    ["a price specification", { priceSpecification: { price: "1.299,00 €" } }, 1299],
  ])("reads the price of %s", (_, offers, price) => {
    expect(read(jsonLd({ "@type": "Product", name: "Lamp", offers }))).toEqual({ name: "Lamp", price });
  });

  test("among several products, only the one the page names counts", () => {
    expect(read(jsonLd([product("Bulb", 2), product("Lamp", 9)]))).toEqual({ name: null, price: null });
    expect(read(jsonLd([product("Bulb", 2), product("Lamp", 9, { url: URL })]))).toEqual({
      name: "Lamp",
      price: 9,
    });
    const unpriced = jsonLd([product("Bulb", 2), product("Lamp", undefined)]);
    expect(read(og("og:title", "Lamp") + unpriced)).toEqual({ name: "Lamp", price: null });
    expect(read(unpriced)).toEqual({ name: null, price: null });
  });

  test("gives lists of records", () => {
    const items = [product("Bulb", 2), product("Lamp", 9)];
    const list = {
      "@type": "ItemList",
      itemListElement: items.map((item) => ({ "@type": "ListItem", item })),
    };
    const products = [
      { name: "Bulb", price: 2 },
      { name: "Lamp", price: 9 },
    ];
    const extract = { products: [BASICS], reviews: [{ author: "string" }] };
    expect(read(jsonLd(list), extract)).toEqual({ products, reviews: null });
    expect(read(jsonLd(items), extract)).toEqual({ products, reviews: null });
    const review = { author: { name: "A reader" }, reviewRating: { ratingValue: "4" } };
    expect(
      read(jsonLd(product("Lamp", 9, { review })), { reviews: [{ author: "string", rating: "integer" }] }),
    ).toEqual({
      reviews: [{ author: "A reader", rating: 4 }],
    });
  });

  test("ends on references that form a loop", () => {
    const loop = {
      "@id": "#a",
      "@type": "Product",
      offers: Array(2000).fill({ "@id": "#a" }),
      name: { "@id": "#a" },
    };
    expect(read(jsonLd(loop))).toEqual({ name: null, price: null });
  });
});

test("microdata keeps a nested item's name apart", () => {
  const html = `<div itemscope itemtype="http://schema.org/Product">
    <p itemprop="brand" itemscope><span itemprop="name">Acme</span></p>
    <a itemprop="name" href="/lamp"> Desk
      lamp</a>
    <p itemprop="offers" itemscope><span itemprop="price" content="1299.00">about 1.3k</span></p></div>`;
  expect(read(html, { ...BASICS, brand: "string" })).toEqual({
    name: "Desk lamp",
    price: 1299,
    brand: "Acme",
  });
});

test("Open Graph fills what the other two leave, and outranks the publisher", () => {
  const graph = og("og:title", "Lamp") + og("product:price:amount", "12,50");
  expect(read(jsonLd({ "@type": "Organization", name: "Acme" }) + graph)).toEqual({
    name: "Lamp",
    price: 12.5,
  });
  expect(read(jsonLd(product("Desk lamp", undefined)) + graph)).toEqual({ name: "Desk lamp", price: 12.5 });
});

test("the page's own title and description are the last resort for those two names", () => {
  const head = '<title> Lamp |\n Acme </title><meta name="Description" content="A lamp.">';
  const fields = { title: "string", description: "string" };
  expect(read(head, fields)).toEqual({ title: "Lamp | Acme", description: "A lamp." });
  expect(read(head + og("og:title", "Lamp"), fields).title).toBe("Lamp");
  expect(read("<svg><title>Icon</title></svg>", fields)).toEqual({ title: null, description: null });
});

test("without structured data a price is read from the page, and a name is not guessed", () => {
  expect(read('<title>Lamp</title><h1>Lamp</h1><p class="price">$5</p>')).toEqual({
    name: null,
    price: 5,
  });
});

describe("selectors", () => {
  const html = `<html lang="de"><base href="/shop/"><h1>All<br>lamps<script>x()</script></h1><ul>
    <li data-id="1"><a href="one">One</a><b>1.299</b><i>new</i><i>red</i></li>
    <li data-id="2"><a href="two">Two</a><b>19<sup>99</sup> €</b></li><li data-id="3"></li></ul>`;

  test("read text, attributes, HTML and lists", () => {
    const extract = {
      title: "h1",
      link: "a@href",
      all: ["a"],
      inner: { selector: "li b", type: "html" },
      no: ".no",
    };
    expect(read(html, extract)).toEqual({
      title: "All lamps",
      link: "one",
      all: ["One", "Two"],
      inner: "1.299",
      no: null,
    });
  });

  test("read each record from its own element", () => {
    const fields = {
      id: "@data-id",
      url: { selector: "a", type: "url" },
      price: { selector: "b", type: "number" },
      tags: ["i"],
    };
    expect(read(html, { lamps: [{ selector: "li", fields }] }).lamps).toEqual([
      { id: "1", url: "https://shop.example/shop/one", price: 1299, tags: ["new", "red"] },
      { id: "2", url: "https://shop.example/shop/two", price: 19.99, tags: null },
      { id: "3", url: null, price: null, tags: null },
    ]);
  });

  test("read XML", () => {
    const feed =
      '<?xml version="1.0"?><rss><item><link>https://a.example/</link><pubDate><![CDATA[today]]></pubDate></item></rss>';
    const extract = { link: { selector: "link", type: "url" }, date: "item > pubDate" };
    expect(read(feed, extract)).toEqual({ link: "https://a.example/", date: "today" });
  });
});

test("names that JavaScript treats specially are ordinary fields", () => {
  expect(read("<p>a</p>", { constructor: "string", toString: "p@constructor" })).toEqual({
    constructor: null,
    toString: null,
  });
});

test.each([
  [{}, ""],
  [{ a: 5 }, "a"],
  [{ a: ["p", "b"] }, "a"],
  [{ a: "p:no-such-class" }, "a"],
  [{ a: { selector: "p", atribute: "id" } }, "a.atribute"],
  [{ a: [{ selector: "p", fields: { b: { selector: "b", type: "money" } } }] }, "a.b.type"],
  [{ a: { b: { c: { d: { e: { f: "p" } } } } } }, "a.b.c.d.e"],
  [Object.fromEntries(Array.from({ length: 201 }, (_, index) => [index, "p"])), ""],
])("a bad extract is refused at its field (%#)", (extract, path) => {
  expect(extractField.safeParse(extract).error?.issues[0].path.join(".")).toBe(path);
});
