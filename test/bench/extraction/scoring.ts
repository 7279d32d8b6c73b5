export const EXTRACT = { price: "number", sku: "string", availability: "string" };
export const TARGETS = { price: 0.85, sku: 0.75, availability: 0.9 };

const stockOf = (state) =>
  /^(OutOfStock|SoldOut|Discontinued)$/.test(state)
    ? "OutOfStock"
    : state.replace(/^(LimitedAvailability|OnlineOnly|InStoreOnly)$/, "InStock");

const IS_SAME = {
  price: (got, right) => got === Number(right),
  sku: (got, right) => got.toLowerCase() === right.trim().toLowerCase(),
  availability: (got, right) => stockOf(got) === stockOf(right),
};

/** A wrong value counts against both precision and recall; a null, only against recall. */
export function scoreField(field, pages) {
  const answersOf = ({ right }) => [right[field] ?? []].flat().map(String);
  const isRight = (page) => answersOf(page).some((answer) => IS_SAME[field](page.got[field], answer));
  const given = pages.filter(({ got }) => got[field] !== null);
  const wrong = given.filter((page) => !isRight(page));
  const missed = pages.filter((page) => page.got[field] === null && answersOf(page).length > 0);
  const right = given.length - wrong.length;
  const labelled = pages.filter((page) => answersOf(page).length > 0).length;
  const share = (part, whole) => (whole === 0 ? 0 : Math.round((part / whole) * 1000) / 1000);
  return {
    right,
    wrong: wrong.length,
    missed: missed.length,
    precision: share(right, given.length),
    recall: share(right, labelled),
    f1: share(2 * right, given.length + labelled),
    misses: [...wrong, ...missed],
  };
}
