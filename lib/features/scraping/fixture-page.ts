import { flatten, readPlan } from "./extraction/plan";
import { isJsonPath } from "./extraction/selectors";
import type { LoadedPage, PageRequest } from "./page-request";
import type { Parser } from "./request-options";
import { timedOut } from "./target-failure";

export const FIXTURE_HOST = "fixtures.hypedata.io";

const PRODUCT = {
  "@context": "https://schema.org",
  "@type": "Product",
  name: "Sample Desk Lamp",
  description: "A sample product, returned for every test key.",
  sku: "SAMPLE-001",
  brand: { "@type": "Brand", name: "Example" },
  image: `https://${FIXTURE_HOST}/lamp.jpg`,
  aggregateRating: { "@type": "AggregateRating", ratingValue: 4.6, reviewCount: 128 },
  offers: {
    "@type": "Offer",
    price: "49.99",
    priceCurrency: "USD",
    availability: "https://schema.org/InStock",
  },
};

const FIXTURE_HTML = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>${PRODUCT.name}</title>
<meta property="og:title" content="${PRODUCT.name}">
<script type="application/ld+json">${JSON.stringify(PRODUCT)}</script>
</head>
<body>
<h1>${PRODUCT.name}</h1>
<p class="description">${PRODUCT.description}</p>
<p class="price">$${PRODUCT.offers.price}</p>
<ul>
<li class="product"><a href="/bulb">Sample Bulb</a> <span class="price">$4.50</span></li>
<li class="product"><a href="/desk">Sample Desk</a> <span class="price">$1,299.00</span></li>
</ul>
</body>
</html>
`;

const CAPTCHA_PAGE = '<title>Are you human?</title><div class="g-recaptcha"></div>';

interface ExtractOptions {
  extract?: Record<string, unknown>;
  parser?: Parser;
}

const AS_HTML = { contentType: "text/html; charset=utf-8", html: FIXTURE_HTML };
const AS_JSON = { contentType: "application/json", html: JSON.stringify(PRODUCT) };

/** The sample product as a page, or as JSON when `extract` reads it by JSONPath. */
export function fixtureContent({ extract, parser }: ExtractOptions): typeof AS_HTML {
  const fields = extract ? flatten(readPlan(extract, parser === "ai")) : [];
  return fields.some(([, { selector }]) => selector && isJsonPath(selector)) ? AS_JSON : AS_HTML;
}

/** What a test key gets for any URL, with no network call. On the fixture host the path picks what to play. */
export async function fixturePage(
  { url, timeoutMs }: PageRequest,
  options: ExtractOptions,
): Promise<LoadedPage> {
  const play = url.hostname === FIXTURE_HOST ? url.pathname.split("/")[1]?.toLowerCase() : undefined;
  if (play === "timeout") throw timedOut(timeoutMs);
  const status = /^[2-5]\d\d$/.test(play ?? "") ? Number(play) : 200;
  const { contentType, html } = play === "json" ? AS_JSON : fixtureContent(options);
  const headers = { "content-type": contentType, ...(status === 429 && { "retry-after": "1" }) };
  return { url, status, headers, html: play === "captcha" ? CAPTCHA_PAGE : html };
}
