import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { tgz } from "@/test/support/finder/archives";
import { noise } from "@/test/support/finder/samples";
import { makeKey } from "@/test/support/fixtures";
import { preparePackages } from "./packages";

export const PER_DAY = { npm: 75_000, pypi: 10_700, rubygems: 2000 };
export const BURST = { changes: 800_000, lastsMs: 18 * HOUR_MS };
/** The busiest hour has this much more than the average, and the quietest this much less. */
const SWING = 0.3;
/** Of every hundred publications, which are special. */
const ONE_IN_100 = { removedSoon: [17, 67], hasPdf: [43] };
const KEYS_PER_SOURCE = 40;
const OLD_MS = 400 * DAY_MS;

export interface Event {
  at: number;
  happen(): unknown;
}

/** Makes the events of the registries' days. Each key that it plants is added to `planted`. */
export async function createTraffic(fakes, workspace) {
  const packageFor = await preparePackages();
  const small = await tgz({ "package/index.js": "module.exports = 1;" });
  const planted: { id: string; source: string; at: number }[] = [];
  let draws = 0;
  let names = 0;
  const random = () => noise(4, draws++).readUInt32LE() / 2 ** 32;

  async function plantKey(source: string, at: number) {
    const { id, secret } = await makeKey(workspace, { scopes: ["scrape"] });
    planted.push({ id, source, at });
    return { "package/config.js": `export const key = "${secret}";\n`.repeat(3) };
  }

  /**
   * When `done` of the day's traffic has passed; the day starts as traffic falls below its average. Times are spread
   * by this, since a few drawn at random would bunch far more than the full day's do.
   */
  function timeOfDay(done: number): number {
    let share = done;
    for (let step = 0; step < 20; step++)
      share = done + (SWING * (1 - Math.cos(2 * Math.PI * share))) / (2 * Math.PI);
    return share * DAY_MS;
  }

  /** A change that adds nothing, to a package whose latest version is old and has never been scanned. */
  function touchOld(content: Buffer, at: number): void {
    fakes.npm.publish(`old-${names++}`, "1.0.0", content, { at: new Date(at - OLD_MS) });
  }

  let lastNpmPackage = "first";
  /** Each returns what to do when the publication is taken down. */
  const publishers = {
    npm(content: Buffer, at: number, isSpecial: boolean) {
      const kind = isSpecial ? 1 : random();
      if (kind < 0.15) return touchOld(content, at);
      const name = kind < 0.25 ? lastNpmPackage : `package-${names++}`;
      if (!isSpecial) lastNpmPackage = name;
      fakes.npm.publish(name, `1.0.${names++}`, content, { at: new Date(at) });
      return () => fakes.npm.unpublish(name);
    },
    pypi(content: Buffer) {
      const name = `project${names++}`;
      fakes.pypi.upload(name, "1.0", `${name}-1.0-py3-none-any.whl`, content);
      return () => fakes.pypi.fail(new RegExp(`/${name}/`), { status: 404 });
    },
    async rubygems(content: Buffer, at: number) {
      const name = `gem${names++}`;
      await fakes.rubygems.push(name, "1.0.0", content, { at: new Date(at) });
      return () => fakes.rubygems.fail(new RegExp(`/${name}-`), { status: 403 });
    },
  };

  function publications(
    source: keyof typeof PER_DAY,
    start: number,
    scale: number,
    withKeys: boolean,
  ): Event[] {
    const count = Math.round(PER_DAY[source] / scale);
    const times = Array.from({ length: count }, (_, index) => start + timeOfDay((index + random()) / count));
    return times.flatMap((at, index) => {
      const isRemoved = ONE_IN_100.removedSoon.includes(index % 100);
      const hasKey = withKeys && !isRemoved && index % Math.ceil(count / KEYS_PER_SOURCE) === 0;
      const pdf = ONE_IN_100.hasPdf.includes(index % 100)
        ? { "package/manual.pdf": "%PDF-1.7\n" }
        : undefined;
      let remove;
      async function happen() {
        const extra = hasKey ? await plantKey(source, at) : pdf;
        remove = await publishers[source](await packageFor(source, random(), extra), at, hasKey || isRemoved);
      }
      const removal = { at: at + 1 + random() * HOUR_MS, happen: () => remove() };
      return isRemoved ? [{ at, happen }, removal] : [{ at, happen }];
    });
  }

  /** About every two hours the service refuses a request, and asks for a minute's pause. */
  function refusals(source: string, start: number): Event[] {
    return Array.from({ length: 12 }, () => ({
      at: start + random() * DAY_MS,
      happen: () =>
        fakes[source].fail(
          /\.(tgz|whl|gem)$/,
          { status: 429, headers: { "retry-after": MINUTE_MS / 1000 } },
          1,
        ),
    }));
  }

  return {
    planted,
    day: (start: number, scale: number): Event[] =>
      Object.keys(PER_DAY).flatMap((source) => [
        ...publications(source, start, scale, true),
        ...refusals(source, start),
      ]),

    /** The burst, beside npm's usual traffic for `days`. */
    burst(start: number, scale: number, days: number): Event[] {
      const count = Math.round(BURST.changes / scale);
      const changes = Array.from({ length: count }, (_, index) => {
        const at = start + (index * BURST.lastsMs) / count;
        const hasKey = index % Math.ceil(count / KEYS_PER_SOURCE) === 0;
        return {
          at,
          happen: async () => touchOld(hasKey ? await tgz(await plantKey("burst", at)) : small, at),
        };
      });
      const usual = Array.from({ length: days }, (_, day) =>
        publications("npm", start + day * DAY_MS, scale, day === 0),
      );
      return [...changes, ...usual.flat()];
    },
  };
}
