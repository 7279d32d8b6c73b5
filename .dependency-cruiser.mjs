// Imports point one way: the interface, to the edges, to features, to the base. `npm run check:imports` holds them to it.

const forbid = (name, comment, from, to) => ({
  name,
  comment,
  severity: "error",
  from: { path: from },
  to: { path: to },
});

export default {
  forbidden: [
    {
      name: "no-file-cycle",
      comment: "Move what both files need into a third.",
      severity: "error",
      from: {},
      to: { circular: true },
    },
    forbid("base-stands-alone", "The base knows no feature or edge.", "^lib/base/", "^lib/(features|edges)/"),
    forbid("features-know-no-edge", "A feature does not import an edge.", "^lib/features/", "^lib/edges/"),
    forbid("lib-knows-no-interface", "lib does not import the interface.", "^lib/", "^(app|components)/"),
    forbid("components-know-no-route", "Shared components do not import routes.", "^components/", "^app/"),
    forbid("sdk-stands-alone", "The SDK is a package of its own.", "^sdk/src/", "^(?!sdk/src/)"),
    forbid("product-knows-no-test", "The product does not import its tests.", "^(?!test/)", "^test/"),
  ],
  options: {
    tsConfig: { fileName: "tsconfig.json" },
    // An import of types alone ties two files together just as much.
    tsPreCompilationDeps: true,
    includeOnly: "^(app|components|lib|sdk/src|test)/",
    exclude: "^lib/base/db/generated/",
  },
};
