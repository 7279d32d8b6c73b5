import { describe, expect, test } from "vitest";
import { jsonLd, og, PAGE_URL, product, read, readAll } from "../../../support/extraction";

const BASICS = { name: "string", price: "number" };
const offered = (offers, body = "") =>
  read(jsonLd({ "@type": "Product", name: "Lamp", offers }) + body, BASICS).price;
const microdata = (name, price, attributes = "") =>
  `<div itemscope itemtype="https://schema.org/Product" ${attributes}><b itemprop="name">${name}</b>
  <p itemprop="offers" itemscope><span itemprop="price">${price}</span></p></div>`;
const recipe = { "@type": "Recipe", name: "Pancakes", recipeIngredient: ["1 egg", "sugar", "1 egg"] };
const article = { "@type": "Article", headline: "What I made on Sunday", author: { name: "A writer" } };

describe("a number split across elements", () => {
  test.each([
    ["$229<span>99</span>", 229.99],
    ["<span>$</span><span>1,229</span><span>99</span>", 1229.99],
    ["19€<sup>99</sup>", 19.99],
    ["19<sup>€99</sup>", 19.99],
    ["19€99", 19.99],
    ['1.299 <span class="price-cents">95</span> zł', 1299.95],
    ["19<sup>,99</sup> €", 19.99],
    ["$19.<sup>99</sup>", 19.99],
    ["$<!-- -->12<!-- -->50", 1250],
    ["<del>120</del><ins>99</ins> kr", 99],
    ['<span style="text-decoration: line-through">$120</span> $99', 99],
    ['<span class="old-price">$120</span><span>$99</span> <i>-18%</i>', 99],
    ["<s>$120</s>", 120],
    ["<i>1</i><i>2</i><i>3</i>", 123],
    ["50 m<sup>2</sup>", 50],
    ["<span>120</span><span>199</span> kr", null],
    ["<b>20</b><b>24</b>", null],
  ])("%s is %s, by selector and in microdata", (markup, price) => {
    const extract = { price: "number", selected: { selector: "[itemprop=price]", type: "number" } };
    expect(read(microdata("Lamp", markup), extract)).toEqual({ price, selected: price });
  });
});

describe("a declared price", () => {
  test.each([
    ["24.990", "CLP", 24990],
    ["1.249.990", "CLP", 1249990],
    ["24,990", "JPY", 24990],
    ["980.000", "JPY", 980],
    ["24990.00", "CLP", 24990],
    ["24.990", "EUR", 24.99],
    ["24.990", "KWD", 24.99],
  ])("of %s in %s is %d", (price, priceCurrency, expected) => {
    expect(offered({ price, priceCurrency })).toBe(expected);
  });

  test("keeps its last zero when written as a bare number", () => {
    const json = '{"@type": "Product", "offers": {"price": 24.990, "priceCurrency": "CLP"}}';
    expect(read(jsonLd(json), BASICS).price).toBe(24990);
  });

  test("that could be read either way follows the page", () => {
    expect(offered({ price: "2.450", priceCurrency: "ARS" }, "<h1>Lamp</h1><p>$ 2.450</p>")).toBe(2450);
  });

  test.each(["https://schema.org/StrikethroughPrice", "ListPrice"])(
    "beside a %s is the other one",
    (priceType) => {
      expect(offered({ priceSpecification: [{ price: 15, priceType }, { price: 10 }] })).toBe(10);
      expect(offered({ priceSpecification: { price: 15, priceType } })).toBeNull();
    },
  );

  test("among several offers is the one that the page shows, and no other", () => {
    const offers = [{ price: 5 }, { price: 6 }];
    expect(offered(offers, '<h1>Lamp</h1><p class="price">$6</p>')).toBe(6);
    expect(offered(offers, '<h1>Lamp</h1><p class="price">$7</p>')).toBeNull();
  });

  test("of zero gives way to one that the page shows", () => {
    expect(offered({ price: 0 }, '<h1>Lamp</h1><p class="price">$6</p>')).toBe(6);
  });

  test("of a group is that of its variants, where they agree", () => {
    const group = (...prices) => {
      const hasVariant = prices.map((price, size) => product(`Shirt ${size}`, price, { sku: `S-${size}` }));
      return read(jsonLd({ "@type": "ProductGroup", name: "Shirt", hasVariant }), {
        ...BASICS,
        sku: "string",
      });
    };
    expect(group(40, "40.00")).toEqual({ name: "Shirt", price: 40, sku: null });
    expect(group(40, 45).price).toBeNull();
  });
});

test("a product is in stock while any of its offers is, however that is spelt", () => {
  const extract = { availability: "string", in_stock: "boolean" };
  const offers = ["OutOfStock", "InStock"].map((state) => ({ availability: `http://schema.org/${state}` }));
  expect(read(jsonLd({ "@type": "Product", offers }), extract)).toEqual({
    availability: "InStock",
    in_stock: true,
  });
  expect(read(jsonLd({ "@type": "Product", offers: { offerCount: 3 } }), extract).in_stock).toBe(true);
  expect(read(og("product:availability", "out of stock"), extract)).toEqual({
    availability: "OutOfStock",
    in_stock: false,
  });
});

describe("the main thing", () => {
  test.each([
    ["beside an article", [article, recipe]],
    [
      "that shares its id with an article",
      [
        { ...article, "@id": "#a" },
        { ...recipe, "@id": "#a" },
      ],
    ],
    ["inside an article", { ...article, hasPart: recipe }],
    ["that is given twice", [article, recipe, recipe]],
    [
      "in a script with comments and two objects",
      `/* seo */ ${JSON.stringify(article)}; // more\n${JSON.stringify(recipe)}`,
    ],
  ])("is a recipe %s, and the article fills the rest", (_, json) => {
    const extract = { name: "string", ingredients: ["string"], author: "string", headline: "string" };
    expect(read(og("og:title", article.headline) + jsonLd(json), extract)).toEqual({
      name: "Pancakes",
      ingredients: ["1 egg", "sugar", "1 egg"],
      author: "A writer",
      headline: article.headline,
    });
  });

  test("is a product beside an article", () => {
    expect(read(jsonLd({ "@graph": [article, product("Lamp", 9)] }), BASICS)).toEqual({
      name: "Lamp",
      price: 9,
    });
  });

  test("is the article when it only mentions an event, or lists several products", () => {
    const start = og("og:title", article.headline) + jsonLd(article);
    const expected = { name: article.headline, price: null };
    expect(read(start + jsonLd({ "@type": "Event", name: "Fair", offers: { price: 3 } }), BASICS)).toEqual(
      expected,
    );
    expect(read(start + jsonLd([product("Bulb", 2), product("Lamp", 9)]), BASICS)).toEqual(expected);
  });

  test.each([
    ["mainEntityOfPage", microdata("Bulb", 2) + microdata("Lamp", 9, 'itemprop="mainEntityOfPage"')],
    [
      "the heading",
      `<h1>LAMP</h1>${jsonLd([product("Bulb", 2), product("Lamp", 9), product("Lamp shade", 4)])}`,
    ],
    ["the title", `<title>Lamp | The shop</title>${microdata("Bulb", 2)}${microdata("Lamp", 9)}`],
    [
      "its offer's address",
      jsonLd([product("Bulb", 2), product("Lamp", 9, { offers: { price: 9, url: "/lamp/" } })]),
    ],
    ["its address, among namesakes", jsonLd([product("Lamp", 2), product("Lamp", 9, { url: PAGE_URL })])],
  ])("is the product singled out by %s", (_, html) => {
    expect(read(html, BASICS)).toEqual({ name: "Lamp", price: 9 });
  });

  test("is none of the products on a category page", () => {
    expect(
      read(`<h1>Every desk lamp we sell</h1>${microdata("Lamp", 9)}${microdata("Bulb", 2)}`, BASICS).price,
    ).toBeNull();
  });
});

test("microdata's older name for ingredients counts, and a list marked up twice counts once", () => {
  const list = '<i itemprop="ingredients">egg</i><i itemprop="ingredients">milk</i>';
  const html = `<div itemscope itemtype="http://schema.org/Recipe">${list}${list}</div>`;
  expect(read(html, { recipeIngredient: ["string"] })).toEqual({ recipeIngredient: ["egg", "milk"] });
});

test("an author is a name, and a profile's address only when an address is asked for", () => {
  const profile = og("article:author", "https://social.example/writer");
  const html = `${profile}<meta name="author" content="Example Writer">`;
  expect(read(html, { author: "string" }).author).toBe("Example Writer");
  expect(read(html, { author: "url" }).author).toBe("https://social.example/writer");
  expect(read(profile, { author: "string" }).author).toBeNull();
});

test("an article's title is its name or its headline, whichever the page goes by", () => {
  const entry = jsonLd({ "@type": "Article", name: "Otter", headline: "species of mammal" });
  expect(read(`<title>Otter - Encyclopedia</title>${entry}`, { title: "string" }).title).toBe("Otter");
  expect(read(`<title>Species of mammal</title>${entry}`, { title: "string" }).title).toBe(
    "species of mammal",
  );
});

test("sources name where each value came from, and leave nulls out", () => {
  const html = `<meta name="description" content="Bright">${og("og:image", "/a.jpg")}
    ${jsonLd({ "@type": "Product", name: "Lamp", brand: { name: "Acme" } })}${microdata("Lamp", 9)}
    <h1>Lamp</h1><p>SKU: L-100</p>`;
  const names = { description: "string", image: "url", sku: "string", color: "string" };
  expect(readAll(html, { ...BASICS, ...names, brand: { name: "string" }, heading: "h1" }).sources).toEqual({
    name: "json-ld",
    price: "microdata",
    description: "meta",
    image: "open-graph",
    sku: "page",
    "brand.name": "json-ld",
    heading: "selector",
  });
});
