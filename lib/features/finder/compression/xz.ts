import * as xzDecompress from "xz-decompress";
import { DAMAGED, TOO_LARGE, type Problem, type StepDecoder } from "./step-decoder";

/** XZ Embedded, as the package compiles it. */
interface XzModule {
  memory: WebAssembly.Memory;
  create_context(): number;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

interface ModuleLoader {
  _getModuleInstance(): Promise<void>;
  _moduleInstance?: { exports: XzModule };
}

/** The words of a context. */
const FIELD = { bufferSize: 0, input: 1, inputUsed: 2, output: 4, outputLength: 5 };
const UNSUPPORTED = "data uses a filter or a checksum that cannot be read here";
/** By XZ Embedded's `xz_ret`. Any other but 0 means damage. */
const ENDINGS: Record<number, Problem> = {
  1: null,
  2: UNSUPPORTED,
  3: TOO_LARGE,
  4: TOO_LARGE,
  6: UNSUPPORTED,
};

const FOOTER_END = Buffer.from("YZ");

let lastLoad: Promise<unknown> = Promise.resolve();

/**
 * The package's own stream class allows one open stream in a process, so an xz file inside another would wait for
 * ever. Each stream therefore gets its own instance of the package's WebAssembly, which is why its version is pinned.
 */
function newInstance(): Promise<XzModule> {
  // Node gives a CommonJS package's exports as `default`; Next's bundler gives them by name.
  const exported = (xzDecompress as { default?: typeof xzDecompress }).default ?? xzDecompress;
  const loader = exported.XzReadableStream as unknown as ModuleLoader;
  const load = lastLoad.then(async () => {
    await loader._getModuleInstance();
    const instance = loader._moduleInstance as { exports: XzModule };
    loader._moduleInstance = undefined;
    return instance.exports;
  });
  lastLoad = load.then(
    () => undefined,
    () => undefined,
  );
  return load;
}

/** As far as the first place where a stream may end. Its last two bytes may fall into different pieces. */
function upToFooter(piece: Buffer): Buffer {
  if (piece[0] === FOOTER_END[1]) return piece.subarray(0, 1);
  const at = piece.indexOf(FOOTER_END);
  return at < 0 ? piece : piece.subarray(0, at + FOOTER_END.length);
}

export async function newXzDecoder(): Promise<StepDecoder> {
  const xz = await newInstance();
  const context = xz.create_context();
  // Views are made afresh each time, because the memory moves when it grows.
  const words = (): Uint32Array => new Uint32Array(xz.memory.buffer, context, 8);
  const field = (name: keyof typeof FIELD): number => words()[FIELD[name]] as number;
  function decode(input: Buffer): number {
    new Uint8Array(xz.memory.buffer).set(input, field("input"));
    xz.supply_input(context, input.length);
    return xz.get_next_output(context);
  }
  return {
    wants: 1,
    heldBytes: () => xz.memory.buffer.byteLength,
    step(input) {
      words()[FIELD.outputLength] = 0;
      let result = decode(upToFooter(input.subarray(0, field("bufferSize"))));
      const used = field("inputUsed");
      // It takes whatever follows a stream for another one. Given no input, it says whether a stream has just ended.
      if (result === 0 && input[used - 1] === FOOTER_END[1]) result = decode(input.subarray(0, 0));
      return {
        used,
        output: Buffer.from(new Uint8Array(xz.memory.buffer, field("output"), field("outputLength"))),
        ending: result === 0 ? undefined : result in ENDINGS ? ENDINGS[result] : DAMAGED,
      };
    },
  };
}
