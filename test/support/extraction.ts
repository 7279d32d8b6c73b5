import { readPage } from "@/lib/features/scraping/extraction/read-page";

export const PAGE_URL = "https://shop.example/lamp";

export const readAll = (html, extract, more = {}) => readPage({ html, url: PAGE_URL, extract, ...more });
export const read = (html, extract, more = {}) => readAll(html, extract, more).data;

export const jsonLd = (json) =>
  `<script type="application/ld+json">${typeof json === "string" ? json : JSON.stringify(json)}</script>`;
export const product = (name, price, more = {}) => ({
  "@type": "Product",
  name,
  offers: { "@type": "Offer", price },
  ...more,
});
export const og = (property, content) => `<meta property="${property}" content="${content}">`;
