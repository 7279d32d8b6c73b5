import { describe, expect, test } from "vitest";
import { jsonLd, read } from "../../../support/extraction";

const FIELDS = { price: "number", sku: "string", availability: "string" };
const BUY = "<button>Add to basket</button>";
const card = (name, price) =>
  `<li><a href="/${name}"><img src="a.jpg">${name}</a><p class="price">${price}</p>${BUY}</li>`;
const shopPage = (details, more = {}) =>
  read(
    `<title>Desk lamp | The shop</title>
    <header><h1>The shop</h1><p>Free delivery over $50</p><span class="price">$0.00</span></header>
    <main><h1>Desk lamp</h1>${details}</main>
    <ul>${card("bulb", "$4.50")}${card("shade", "$12.00")}</ul><footer>Ref: 2024-01</footer>`,
    FIELDS,
    more,
  );

describe("the price that a page shows", () => {
  test.each([
    ['<p class="price">$49.99</p>', 49.99],
    ['<div class="productPrice"><i>$</i><b>229</b><span>99</span></div>', 229.99],
    ['<div class="price"><span>$229</span><sup>99</sup></div>', 229.99],
    [
      '<div class="price"><span class="price-whole">1,229<span>.</span></span><span class="price-fraction">99</span> USD</div>',
      1229.99,
    ],
    ["<p>Preis: 1.299,00 €</p>", 1299],
    ["<table><tr><td>Price:</td><td>£12.50</td></tr><tr><td>Delivery:</td><td>£3.00</td></tr></table>", 12.5],
    ['<p class="precio">$ 24.990</p>', 24990],
    ['<p class="pris">1 299,-</p>', 1299],
    ["<p>価格 1,280円</p>", 1280],
    ['<p class="price"><del>$60</del> <ins>$45</ins></p>', 45],
    ['<p class="price">Was $60, now $45. You save $15</p>', 45],
    ['<p><span class="price-regular">$60</span> <span class="price-sale">$45</span></p>', 45],
    [`<p><span>$60.00</span><span>$45.00</span><span>25% off</span></p>${BUY}`, 45],
    ['<p class="price">$300</p><p class="price">or $25/month</p>', 300],
    ['<p class="price">€3,50</p><p class="price">€14,00 / kg</p>', 3.5],
    ['<p class="price">Ex VAT: £100</p><p class="price">£120</p>', 120],
    ['<p class="price">£100 excl. VAT</p>', 100],
    ['<p class="price" hidden>$1</p><p class="price">$2</p>', 2],
    [`<div><span>£18.00</span></div>${BUY}`, 18],
  ])("in %s is %d", (details, price) => {
    expect(shopPage(details).price).toBe(price);
  });

  test.each([
    ["a range", '<p class="price"><span>$10</span> – <span>$20</span></p>'],
    ["two that are equally likely", '<p class="price">$10</p><p class="price">$20</p>'],
    ["only a former one", `<p class="price"><s>$10</s></p>${BUY}`],
    ["one before tax beside a former one", '<p class="price-old">€40</p><p class="price-tax">€33</p>'],
    [
      "one far from the former price",
      `<p class="price"><s>$10</s></p><p>${"Words. ".repeat(20)}</p><p class="price">$3</p>`,
    ],
    ["only a delivery charge", `<p>Shipping: $4.95</p>${BUY}`],
    ["only those of other products", BUY],
    ["only a recommendation's", `<div class="related"><p class="price">$3</p></div>${BUY}`],
    ["money in a sentence", "<p>The council paid $400 for each of them.</p>"],
  ])("is null for %s", (_, details) => {
    expect(shopPage(details).price).toBeNull();
  });

  test("is not looked for in an article", () => {
    const html = `${jsonLd({ "@type": "NewsArticle", headline: "Oil" })}<h1>Oil</h1><p class="price">$80</p><p>Sold out</p>`;
    expect(read(html, FIELDS)).toEqual({ price: null, sku: null, availability: null });
  });
});

describe("the SKU that a page shows", () => {
  test.each([
    ["<p>SKU: DL-100/B</p>", "DL-100/B"],
    ["<dl><dt>Item no.</dt><dd>004417</dd></dl>", "004417"],
    ["<p>Artikelnummer <b>77.120</b>.</p>", "77.120"],
    ["<p>商品編號：A1234</p>", "A1234"],
    ['<span class="product-sku">DL100</span>', "DL100"],
    ['<form data-sku="DL100"></form>', "DL100"],
    ["<p>SKU: N/A</p>", null],
    ["<p>SKU: DL-1</p><p>SKU: DL-2</p>", null],
    ["<p>Use promo code SAVE20</p>", null],
  ])("in %s is %s", (details, sku) => {
    expect(shopPage(details + BUY).sku).toBe(sku);
  });

  test("can be the code in its address, if its form uses that too", () => {
    const at = { url: "https://shop.example/p/K7700412" };
    expect(shopPage(`<input type="hidden" name="item" value="K7700412">${BUY}`, at).sku).toBe("K7700412");
    expect(shopPage(BUY, at).sku).toBeNull();
  });
});

test.each([
  [BUY, "InStock"],
  ['<input type="submit" value="In den Warenkorb">', "InStock"],
  ['<form action="/cart/add"><button>Ychwanegu</button></form>', "InStock"],
  ["<p>Only 3 left</p>", "InStock"],
  ["<p>Not in stock</p>", "OutOfStock"],
  ["<p>Rupture de stock</p>", "OutOfStock"],
  ['<button class="add-to-cart" disabled>Sold out</button>', "OutOfStock"],
  [`<p class="stock">Out of stock</p>${BUY}`, "OutOfStock"],
  [`<ul class="sizes"><li>S <i>Sold out</i></li><li>M</li></ul>${BUY}`, "InStock"],
  [`<p style="display:none" class="stock">Out of stock</p>${BUY}`, "InStock"],
  ["<button>Pre-order</button>", "PreOrder"],
  ["<p>Email me when this is in stock</p>", null],
  ["<button disabled>Add to basket</button>", null],
  ["", null],
])("the availability that %s shows is %s", (details, availability) => {
  expect(shopPage(`<p class="price">$5</p>${details}`).availability).toBe(availability);
});
