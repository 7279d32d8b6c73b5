import { ZSTDDecoder } from "zstddec/stream";
import { DAMAGED, TOO_LARGE, type Problem, type StepDecoder } from "./step-decoder";

/** The reference decoder, as the package compiles it. */
interface ZstdModule {
  memory: WebAssembly.Memory;
  malloc(bytes: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const BUFFER_BYTES = 128 * 1024;
/** `ZSTD_inBuffer` and `ZSTD_outBuffer` are three words each: address, size and position. */
const DESCRIPTOR_BYTES = 12;
const FRAME_START_BYTES = 5;
/** By `ZSTD_ErrorCode`. Any other means damage. */
const PROBLEMS: Record<number, Problem> = { 16: TOO_LARGE, 32: "data needs a dictionary", 64: TOO_LARGE };

let compiled: Promise<WebAssembly.Module> | undefined;

/**
 * The package's own loop takes no asynchronous input and does not stop at an error. Each frame therefore gets its own
 * instance of the package's WebAssembly, which is why its version is pinned.
 */
function compile(): Promise<WebAssembly.Module> {
  return new Promise((resolve, reject) => {
    const loader = new ZSTDDecoder();
    loader._init = ({ module }) => resolve(module);
    loader.init().catch(reject);
  });
}

export async function newZstdDecoder(): Promise<StepDecoder> {
  const imports = { env: { emscripten_notify_memory_growth: () => undefined } };
  const instance = await WebAssembly.instantiate(await (compiled ??= compile()), imports);
  const zstd = instance.exports as unknown as ZstdModule;
  const context = zstd.ZSTD_createDCtx();
  const [inputAt, outputAt] = [zstd.malloc(BUFFER_BYTES), zstd.malloc(BUFFER_BYTES)];
  const descriptorsAt = zstd.malloc(2 * DESCRIPTOR_BYTES);
  // Views are made afresh each time, because the memory moves when it grows.
  const descriptors = (): Uint32Array => new Uint32Array(zstd.memory.buffer, descriptorsAt, 6);
  // It is given only what it asks for, since a call that fails drops the blocks that it decoded before the damage.
  let asked = FRAME_START_BYTES;
  return {
    wants: 1,
    heldBytes: () => zstd.memory.buffer.byteLength,
    step(input) {
      const piece = input.subarray(0, Math.min(asked, BUFFER_BYTES));
      new Uint8Array(zstd.memory.buffer).set(piece, inputAt);
      descriptors().set([inputAt, piece.length, 0, outputAt, BUFFER_BYTES, 0]);
      asked = zstd.ZSTD_decompressStream(context, descriptorsAt + DESCRIPTOR_BYTES, descriptorsAt);
      const [, , used = 0, , , length = 0] = descriptors();
      return {
        used,
        output: Buffer.from(new Uint8Array(zstd.memory.buffer, outputAt, length)),
        ending: asked > 0 ? undefined : asked === 0 ? null : (PROBLEMS[-asked] ?? DAMAGED),
      };
    },
  };
}
