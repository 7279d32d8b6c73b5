import { describe, expect, test } from "vitest";
import { read, readAll } from "../../../support/extraction";

test.each([
  ["application/rss+xml", "<rss><item><link>https://a.example/</link></item></rss>"],
  ["text/html", "\n<rss><item><link>https://a.example/</link></item></rss>"],
  ["application/xml", "<list><item><link>https://a.example/</link><p><![CDATA[<html>]]></p></item></list>"],
])("a feed served as %s without a declaration is XML", (contentType, html) => {
  expect(read(html, { link: "item > link" }, { contentType })).toEqual({ link: "https://a.example/" });
});

test("a shadow root's contents are found, with its slots filled", () => {
  const html = `<x-tag><template shadowrootmode="open"><p class="price">$<slot>0</slot></p>
    <x-note><template shadowrootmode="open"><i>Nested</i></template></x-note></template><b>12</b></x-tag>`;
  expect(read(html, { price: ".price", note: "x-tag i", light: "x-tag > b" })).toEqual({
    price: "$12",
    note: "Nested",
    light: "12",
  });
});

describe("JSON", () => {
  const json = `{"shop_name": "Acme", "id": 12345678901234567890, "tags": ["a", "a"], "items": [
    {"name": "Bulb", "price": "$4.50", "to": "/bulb", "mail@work": null}, {"name": "Lamp", "price": 9, "sold": true}]}`;

  test("is read by JSONPath, keeping its types unless one is asked for", () => {
    const extract = {
      id: "$.id",
      tags: ["$.tags"],
      whole: "$.tags",
      names: ["$..name"],
      sold: "$.items[?@.sold == true].price",
      none: "$.items[0]['mail@work']",
      items: [
        {
          selector: "$.items[*]",
          fields: { price: { selector: "$.price", type: "number" }, to: { selector: "$.to", type: "url" } },
        },
      ],
    };
    const { data, sources } = readAll(json, extract);
    expect(data).toEqual({
      id: "12345678901234567890",
      tags: ["a", "a"],
      whole: ["a", "a"],
      names: ["Bulb", "Lamp"],
      sold: 9,
      none: null,
      items: [
        { price: 4.5, to: "https://shop.example/bulb" },
        { price: 9, to: null },
      ],
    });
    expect(sources["items.price"]).toBe("json");
  });

  test("is read by name", () => {
    expect(read(json, { shopName: "string", items: [{ name: "string" }] })).toEqual({
      shopName: "Acme",
      items: [{ name: "Bulb" }, { name: "Lamp" }],
    });
  });

  test("and HTML each refuse the other's selectors", () => {
    expect(() => read(json, { name: "h1" })).toThrow("Use a JSONPath");
    expect(() => read("<h1>Lamp</h1>", { name: "$.name" })).toThrow("not valid JSON");
  });
});

describe("formats", () => {
  const convert = (html, more = {}) => readAll(html, undefined, { formats: ["markdown", "text"], ...more });

  test.each([
    [
      "<title>T</title><h2>A <i>big </i>lamp</h2><p>One\n two<br>three</p>",
      "## A *big* lamp\n\nOne two  \nthree",
      "A big lamp\n\nOne two\nthree",
    ],
    [
      '<a href="a (1)">Go</a> <img src="/i.png" alt="Lamp"> <a href="javascript:go()">No</a>',
      "[Go](https://shop.example/a%20\\(1\\)) ![Lamp](https://shop.example/i.png) No",
      "Go No",
    ],
    ['<ol start="9"><li>a<ul><li>b</li></ul></li><li>c</li></ol>', "9. a\n   - b\n10. c", "a\nb\nc"],
    [
      "<p>x</p><blockquote><p>a</p><p>b</p></blockquote><p>y</p>",
      "x\n\n> a\n>\n> b\n\ny",
      "x\n\na\n\nb\n\ny",
    ],
    [
      '<pre><code class="language-js">a;\n\n  ```b</code></pre>',
      "````js\na;\n\n  ```b\n````",
      "a;\n\n  ```b",
    ],
    [
      "<table><tr><th>A</th><th>B</th></tr><tr><td>1|2</td><td><code>c</code></td></tr></table>",
      "| A | B |\n| --- | --- |\n| 1\\|2 | `c` |",
      "A\tB\n1|2\tc",
    ],
    [
      "<p># 1. *a* [b] &lt;i&gt; snake_case</p>",
      "\\# 1. \\*a\\* \\[b\\] \\<i> snake_case",
      "# 1. *a* [b] <i> snake_case",
    ],
    [
      "<p>$19<sup>99</sup> <s>$25</s><script>x()</script><span hidden>no</span></p>",
      "$19⁹⁹ ~~$25~~",
      "$19⁹⁹ $25",
    ],
  ])("%s", (html, markdown, text) => {
    expect(convert(html)).toMatchObject({ markdown, text });
  });

  test("plain text and JSON come back as they are", () => {
    expect(convert("a <b>\n  c", { contentType: "text/plain" }).markdown).toBe("a <b>\n  c");
    expect(convert('{"a": "<b>"}').text).toBe('{"a": "<b>"}');
  });
});
