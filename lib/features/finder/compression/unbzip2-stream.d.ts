/** The block decoder behind the package's stream, which has no types of its own. */
declare module "unbzip2-stream/lib/bzip2.js" {
  /** The next `count` bits. Null moves on to the next whole byte. */
  export type ReadBits = (count: number | null) => number;

  export interface Bzip2 {
    /** Reads a stream's header, and returns its block size in units of 100,000 bytes. */
    header(bits: ReadBits): number;
    /** Decodes one block. Returns the stream's checksum so far, or null at the stream's end. */
    decompress(
      bits: ReadBits,
      write: (byte: number) => void,
      block: Int32Array,
      blockSize: number,
      checksum: number,
    ): number | null;
  }

  const bzip2: Bzip2;
  export default bzip2;
}
