export interface FinderLimits {
  /** Bytes that decompression may produce, over all levels of one source. */
  maxInflatedBytes: number;
  /** Archive entries, over all levels of one source. */
  maxEntries: number;
  /** Containers inside one another. A `.tgz` is two: gzip, then tar. */
  maxDepth: number;
  maxFindings: number;
  /** Memory that the xz, zstd, bzip2 and git pack decoders which are open at one time may hold between them. */
  maxDecoderBytes: number;
}

export const DEFAULT_LIMITS: FinderLimits = {
  maxInflatedBytes: 8 * 1024 ** 3,
  maxEntries: 1_000_000,
  maxDepth: 12,
  maxFindings: 10_000,
  maxDecoderBytes: 160 * 1024 ** 2,
};
