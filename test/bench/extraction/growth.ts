// Whether extraction's time grows in step with the page: CPU time per megabyte at 10 MB, against that at 1 MB.
import { readPage } from "@/lib/features/scraping/extraction/read-page";

const MOST_SLOWDOWN = 2;
const OFFER = { name: "string", price: "number", sku: "string", availability: "string" };

const repeat = (bytes, part) => {
  const parts = [];
  for (let length = 0; length < bytes; length += parts.at(-1).length) parts.push(part(parts.length));
  return parts;
};
const card = (n) =>
  `<li class="card"><a href="/p/${n}"><b>Lamp ${n}</b></a><p class="price">$${n}<sup>99</sup></p><p>SKU: L-${n}</p><button>Add to cart</button></li>`;
const cards = (bytes) => `<h1>Lamps</h1><ul>${repeat(bytes, card).join("")}</ul>`;
const product = (n) =>
  JSON.stringify({
    "@type": "Product",
    "@id": `#${n}`,
    name: `Lamp &amp; ${n}`,
    url: `/p/${n}`,
    offers: { price: n },
  });

const SHAPES = {
  "Shop page, no structured data": [cards, { extract: OFFER }],
  "Records by selector": [
    cards,
    {
      extract: {
        all: [{ selector: "li", fields: { name: "a", price: { selector: ".price", type: "number" } } }],
      },
    },
  ],
  "JSON-LD products": [
    (bytes) =>
      `<h1>Lamp &amp; 7</h1><script type="application/ld+json">[${repeat(bytes, product).join()},]</script>`,
    { extract: OFFER },
  ],
  "Microdata products": [
    (bytes) =>
      repeat(
        bytes,
        (n) =>
          `<div itemscope itemtype="https://schema.org/Product"><h1 itemprop="name">Lamp ${n}</h1><p itemprop="price">$${n}</p></div>`,
      ).join(""),
    { extract: OFFER },
  ],
  "Markdown, text and the model's text": [
    cards,
    { formats: ["markdown", "text"], extract: { color: "string" }, modelCharacters: 24_000 },
  ],
  JSONPath: [(bytes) => `[${repeat(bytes, product).join()}]`, { extract: { prices: ["$..price"] } }],
};

function cpuMs(task) {
  const before = process.cpuUsage();
  readPage({ url: "https://shop.example/", ...task });
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

const table = {};
for (const [name, [makePage, options]] of Object.entries(SHAPES)) {
  const perMegabyte = (megabytes, rounds) => {
    const task = { html: (makePage as (bytes: number) => string)(megabytes * 1e6), ...options };
    return Math.min(...Array.from({ length: rounds }, () => cpuMs(task))) / megabytes;
  };
  const [small, large] = [perMegabyte(1, 3), perMegabyte(10, 1)];
  table[name] = {
    "ms per MB, 1 MB": Math.round(small),
    "ms per MB, 10 MB": Math.round(large),
    ratio: Number((large / small).toFixed(2)),
  };
  if (large / small > MOST_SLOWDOWN) process.exitCode = 1;
}
console.table(table);
console.log(
  `Time that grew with the square of the size would give a ratio of 10. The limit is ${MOST_SLOWDOWN}.`,
);
