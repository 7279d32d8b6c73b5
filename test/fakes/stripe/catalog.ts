import type Stripe from "stripe";
import { z } from "zod";
import { add, type Price, type Product } from "./account";
import { find, flag, invalid, noParams, page, paging, route, whole, type Reply } from "./protocol";

function showProduct(product: Product): Reply<Stripe.Product> {
  return { object: "product", ...product };
}

export function showPrice({
  id,
  created,
  product,
  amount,
  lookupKey,
  active,
  taxBehavior,
}: Price): Reply<Stripe.Price> {
  return {
    id,
    object: "price",
    created,
    product,
    active,
    tax_behavior: taxBehavior,
    currency: "usd",
    unit_amount: amount,
    lookup_key: lookupKey,
    recurring: { interval: "month" },
  };
}

export const catalogRoutes = [
  route("GET /v1/products/:id", noParams, (account, _params, id) => showProduct(find(account.products, id))),
  route(
    "POST /v1/products",
    z.strictObject({ id: z.string(), name: z.string() }) satisfies z.ZodType<Stripe.ProductCreateParams>,
    (account, params) => {
      if (account.products.some(({ id }) => id === params.id)) {
        throw invalid("Product already exists.", "id", "resource_already_exists");
      }
      return showProduct(add(account.products, { ...params, created: account.now, active: true }));
    },
  ),
  route(
    "POST /v1/products/:id",
    z.strictObject({ active: flag }) satisfies z.ZodType<Stripe.ProductUpdateParams>,
    (account, params, id) => showProduct(Object.assign(find(account.products, id), params)),
  ),
  route(
    "GET /v1/prices",
    z.strictObject({
      lookup_keys: z.array(z.string()).max(10),
      active: flag.optional(),
      ...paging,
    }) satisfies z.ZodType<Stripe.PriceListParams>,
    (account, params) =>
      page(
        account.prices.filter(({ lookupKey }) => params.lookup_keys.includes(lookupKey ?? "")),
        params,
        showPrice,
      ),
  ),
  route(
    "POST /v1/prices",
    z.strictObject({
      product: z.string(),
      currency: z.literal("usd"),
      unit_amount: whole,
      recurring: z.strictObject({ interval: z.literal("month") }),
      lookup_key: z.string(),
      transfer_lookup_key: flag.optional(),
      tax_behavior: z.literal("exclusive").optional(),
    }) satisfies z.ZodType<Stripe.PriceCreateParams>,
    (
      account,
      { product, unit_amount: amount, lookup_key: lookupKey, transfer_lookup_key: transfer, tax_behavior },
    ) => {
      find(account.products, product);
      const holder = account.prices.find((price) => price.lookupKey === lookupKey);
      if (holder && !transfer) throw invalid("A price already uses that lookup key.", "lookup_key");
      if (holder) holder.lookupKey = null;
      return showPrice(
        add(account.prices, {
          ...account.make("price"),
          product,
          amount,
          lookupKey,
          active: true,
          taxBehavior: tax_behavior ?? "unspecified",
        }),
      );
    },
  ),
  route("GET /v1/prices/:id", noParams, (account, _params, id) => showPrice(find(account.prices, id))),
  route(
    "POST /v1/prices/:id",
    z.strictObject({ tax_behavior: z.literal("exclusive") }) satisfies z.ZodType<Stripe.PriceUpdateParams>,
    (account, params, id) =>
      showPrice(Object.assign(find(account.prices, id), { taxBehavior: params.tax_behavior })),
  ),
];
