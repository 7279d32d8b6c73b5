const UPPER_LIMITS = ["maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties"];
const LOWER_LIMITS = ["minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties"];

function resolve(document, part) {
  if (!part?.$ref) return part;
  return resolve(
    document,
    part.$ref
      .split("/")
      .slice(1)
      .reduce((parent, name) => parent?.[name], document),
  );
}

/** The alternatives that a schema allows, each of one type. */
function alternatives(document, written) {
  const schema = resolve(document, written);
  const listed = schema.anyOf ?? schema.oneOf;
  if (listed) return listed.flatMap((each) => alternatives(document, each));
  return [schema.type].flat().map((type) => ({ ...schema, type }));
}

const choicesOf = (schema) => schema.enum ?? ("const" in schema ? [schema.const] : undefined);

/** Lists the ways in which a program written against the OpenAPI document `before` could break under `after`. */
export function findBreaks(before, after): string[] {
  /** All that could be sent must still be accepted, and all that can now be received must have been possible. */
  function schemaBreaks(was, is, sent: boolean, at: string, depth = 0): string[] {
    if (!is) return [`${at} is gone`];
    if (depth > 12) return [];
    const [olds, news] = [alternatives(before, was), alternatives(after, is)];
    return (sent ? olds : news).flatMap((one) => {
      const tries = (sent ? news : olds).map((other) =>
        alternativeBreaks(...(sent ? [one, other] : [other, one]), sent, at, depth),
      );
      return tries.sort((a, b) => a.length - b.length)[0];
    });
  }

  function alternativeBreaks(was, is, sent, at, depth): string[] {
    const [narrow, wide] = sent ? [was.type, is.type] : [is.type, was.type];
    if (wide && narrow !== wide && !(narrow === "integer" && wide === "number"))
      return [`${at} changed its type`];
    const breaks = [];
    if (sent) {
      const tighter = [
        ...UPPER_LIMITS.filter((limit) => is[limit] < (was[limit] ?? Infinity)),
        ...LOWER_LIMITS.filter((limit) => is[limit] > (was[limit] ?? -Infinity)),
      ];
      breaks.push(...tighter.map((limit) => `${at} has a tighter ${limit}`));
      if (choicesOf(is) && !choicesOf(was)?.every((choice) => choicesOf(is).includes(choice)))
        breaks.push(`${at} lost a choice`);
      if ("default" in was && JSON.stringify(was.default) !== JSON.stringify(is.default))
        breaks.push(`${at} changed its default`);
    }
    const [demanded, given] = sent ? [is.required, was.required] : [was.required, is.required];
    for (const name of (demanded ?? []).filter((each) => !given?.includes(each))) {
      breaks.push(`${at}.${name} ${sent ? "became required" : "may be missing"}`);
    }
    for (const [name, property] of Object.entries(was.properties ?? {})) {
      breaks.push(...schemaBreaks(property, is.properties?.[name], sent, `${at}.${name}`, depth + 1));
    }
    for (const nested of ["items", "additionalProperties"].filter((name) => typeof was[name] === "object")) {
      breaks.push(...schemaBreaks(was[nested], is[nested], sent, `${at}[]`, depth + 1));
    }
    return breaks;
  }

  function contentBreaks(was, is, sent, at) {
    return Object.entries(resolve(before, was)?.content ?? {}).flatMap(([type, content]) => {
      const now = resolve(after, is)?.content?.[type];
      return [
        ...schemaBreaks(content.schema, now?.schema, sent, at),
        ...Object.entries(content["x-events"] ?? {}).flatMap(([event, schema]) =>
          schemaBreaks(schema, now?.["x-events"]?.[event], sent, `${at} event ${event}`),
        ),
      ];
    });
  }

  /** Parameters as one object, so that they are compared as a body's fields are. */
  function parametersOf(document, operation) {
    const all = (operation.parameters ?? []).map((each) => resolve(document, each));
    return {
      type: "object",
      properties: Object.fromEntries(
        all.map((each) => [
          `${each.in}:${each.name}`,
          each.schema ?? each.content["application/json"].schema,
        ]),
      ),
      required: all.filter((each) => each.required).map((each) => `${each.in}:${each.name}`),
    };
  }

  function operationBreaks(was, is, at) {
    if (!is) return [`${at} is gone`];
    return [
      ...["operationId", "security", "x-sdk-method"]
        .filter((name) => JSON.stringify(was[name]) !== JSON.stringify(is[name]))
        .map((name) => `${at} changed its ${name}`),
      ...(is.requestBody?.required && !was.requestBody?.required ? [`${at} now needs a body`] : []),
      ...schemaBreaks(parametersOf(before, was), parametersOf(after, is), true, at),
      ...contentBreaks(was.requestBody, is.requestBody, true, `${at} body`),
      ...Object.keys(was.responses).flatMap((status) =>
        contentBreaks(was.responses[status], is.responses[status], false, `${at} ${status}`),
      ),
    ];
  }

  return [
    ...Object.entries(before.paths).flatMap(([path, operations]) =>
      Object.entries(operations).flatMap(([method, operation]) =>
        operationBreaks(operation, after.paths[path]?.[method], `${method.toUpperCase()} ${path}`),
      ),
    ),
    ...before["x-error-codes"]
      .filter(
        (was) =>
          !after["x-error-codes"].some((is) =>
            ["code", "status", "retryable"].every((name) => is[name] === was[name]),
          ),
      )
      .map(({ code }) => `the error ${code} changed`),
  ];
}
