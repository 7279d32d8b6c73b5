import type { LoadedPage, PageRequest } from "./page-request";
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

export const FIXTURE_HTML = `<!doctype html>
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

/** What a test key gets for any URL, with no network call. On the fixture host the path picks a failure to play. */
export async function fixturePage({ url, timeoutMs }: PageRequest): Promise<LoadedPage> {
  const play = url.hostname === FIXTURE_HOST ? url.pathname.split("/")[1]?.toLowerCase() : undefined;
  if (play === "timeout") throw timedOut(timeoutMs);
  const status = /^[2-5]\d\d$/.test(play ?? "") ? Number(play) : 200;
  const headers = {
    "content-type": "text/html; charset=utf-8",
    ...(status === 429 && { "retry-after": "1" }),
  };
  return { url, status, headers, html: play === "captcha" ? CAPTCHA_PAGE : FIXTURE_HTML };
}
