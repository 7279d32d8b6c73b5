// The pages that Stripe hosts, reduced to their buttons.
import type { Account } from "./account";
import { invoiceAmounts, totalOf } from "./amounts";
import { takePayment } from "./charges";
import { checkoutAmounts, completeCheckout, enterCode, enterCompany, offers, type Method } from "./checkout";
import { addDefaultCard } from "./customers";
import { markPaid } from "./invoices";
import { find } from "./protocol";
import { cancelInPortal } from "./subscriptions";

interface HostedPage {
  title: string;
  facts: string[];
  links: Record<string, string>;
  /** A button may return an address to go on to. */
  buttons: Record<string, () => string | void>;
}

const dollars = (cents: number): string => `$${(cents / 100).toFixed(2)}`;

function inWords({ discount, tax, total }: { discount: number; tax: number; total: number }): string[] {
  return [
    ...(discount ? [`Discount ${dollars(discount)}`] : []),
    ...(tax ? [`Tax ${dollars(tax)}`] : []),
    `Total ${dollars(total)}`,
  ];
}

function checkoutPage(account: Account, id: string): HostedPage {
  const checkout = find(account.checkouts, id);
  const payBy = (method: Method) => () => {
    completeCheckout(account, checkout, method);
    return checkout.successUrl;
  };
  return {
    title: "Checkout",
    facts: [checkout.description, ...inWords(checkoutAmounts(checkout))],
    links: { Back: checkout.cancelUrl },
    buttons: {
      "Pay by card": payBy("card"),
      ...(offers(checkout, "debit") && { "Pay by bank debit": payBy("debit") }),
      ...(checkout.takesCodes && { "Enter the code LAUNCH20": () => enterCode(checkout, "LAUNCH20") }),
      ...(checkout.takesTaxId && { "Buy as a German company": () => enterCompany(checkout) }),
    },
  };
}

function portalPage(account: Account, id: string): HostedPage {
  const { customer, returnUrl } = find(account.portalVisits, id);
  const subscription = account.subscriptions.find(
    (one) => one.customer === customer && !one.endedAt && !one.cancelAt,
  );
  return {
    title: "Customer portal",
    facts: account.cards.filter((card) => card.customer === customer).map(({ last4 }) => `Visa ${last4}`),
    links: { Return: returnUrl },
    buttons: {
      "Add a card": () => addDefaultCard(account, customer, "approve"),
      ...(subscription && { "Cancel subscription": () => cancelInPortal(account, subscription) }),
    },
  };
}

export function payOnInvoicePage(account: Account, id: string): void {
  const invoice = find(account.invoices, id);
  markPaid(account, invoice, takePayment(account, invoice.customer, totalOf(invoice)));
}

function invoicePage(account: Account, id: string): HostedPage {
  const invoice = find(account.invoices, id);
  const { name, address, taxIds } = find(account.customers, invoice.customer);
  return {
    title: `Invoice ${invoice.number}`,
    facts: [
      ...invoice.lines.map(({ description }) => description),
      ...inWords(invoiceAmounts(invoice)),
      [name, address?.line1, address?.city, ...taxIds].filter(Boolean).join(", "),
      invoice.status,
    ],
    links: {},
    buttons: invoice.status === "open" ? { "Pay invoice": () => payOnInvoicePage(account, id) } : {},
  };
}

const PAGES = { checkout: checkoutPage, portal: portalPage, invoice: invoicePage };

function render({ title, facts, links, buttons }: HostedPage): string {
  return [
    `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><title>${title}</title><h1>${title}</h1>`,
    ...facts.map((fact) => `<p>${fact}</p>`),
    ...Object.entries(links).map(([name, url]) => `<a href="${url}">${name}</a>`),
    ...Object.keys(buttons).map(
      (name) => `<form method="post"><button name="press" value="${name}">${name}</button></form>`,
    ),
  ].join("\n");
}

export function serveHostedPage(account: Account, path: string, form: URLSearchParams): Response {
  const [, kind = "", id = "", format] = path.split("/");
  if (!Object.hasOwn(PAGES, kind)) return new Response(null, { status: 404 });
  const page = PAGES[kind as keyof typeof PAGES](account, id);
  if (format === "pdf")
    return new Response(`%PDF-1.4\n% ${page.title}\n%%EOF\n`, {
      headers: { "content-type": "application/pdf" },
    });
  const pressed = page.buttons[form.get("press") ?? ""];
  if (pressed) return Response.redirect(pressed() ?? account.url + path, 303);
  return new Response(render(page), { headers: { "content-type": "text/html" } });
}
