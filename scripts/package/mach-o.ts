import { createHash } from 'node:crypto';

const HEADER_SIZE = 32;
const LC_SEGMENT_64 = 0x19;
const LC_CODE_SIGNATURE = 0x1d;
const PAGE_BITS = 12;
const PAGE = 1 << PAGE_BITS;
const SEGMENT_ALIGNMENT = 0x4000;
/** The signature's own header and its one index entry, then the code directory's header. */
const WRAPPER_SIZE = 20;
const DIRECTORY_SIZE = 88;
const AD_HOC_BY_LINKER = 0x20002;

/** Where the load commands of a 64-bit macOS program are. */
export function readMachO(file: Buffer): { cpu: number; segments: Map<string, number>; signature: number | null } {
  if (file.readUInt32LE(0) !== 0xfeedfacf) throw new Error('This is no 64-bit macOS program.');
  const segments = new Map<string, number>();
  let signature = null;
  for (let at = HEADER_SIZE, left = file.readUInt32LE(16); left > 0; at += file.readUInt32LE(at + 4), left--) {
    const kind = file.readUInt32LE(at);
    if (kind === LC_SEGMENT_64) segments.set(file.toString('latin1', at + 8, at + 24).replaceAll('\0', ''), at);
    if (kind === LC_CODE_SIGNATURE) signature = at;
  }
  return { cpu: file.readUInt32LE(4), segments, signature };
}

/**
 * Apple silicon runs no unsigned program, and Apple's codesign exists only on macOS. This writes the signature that
 * linkers write: a hash of each page and no certificate. Any earlier signature is replaced.
 */
export function signAdHoc(original: Buffer, identifier: string): Buffer {
  const { segments, signature } = readMachO(original);
  const [text, linkEdit] = [segments.get('__TEXT'), segments.get('__LINKEDIT')];
  if (text === undefined || linkEdit === undefined) throw new Error('The program lacks __TEXT or __LINKEDIT.');
  const linkEditStart = Number(original.readBigUInt64LE(linkEdit + 40));
  const linkEditEnd = linkEditStart + Number(original.readBigUInt64LE(linkEdit + 48));
  const codeSize = signature === null ? roundUp(linkEditEnd, 16) : original.readUInt32LE(signature + 8);
  const name = Buffer.from(`${identifier}\0`);
  const signatureSize = WRAPPER_SIZE + DIRECTORY_SIZE + name.length + Math.ceil(codeSize / PAGE) * 32;

  const code = Buffer.alloc(codeSize);
  original.copy(code);
  const command = signature ?? addCommand(code, LC_CODE_SIGNATURE, 16);
  code.writeUInt32LE(codeSize, command + 8);
  code.writeUInt32LE(signatureSize, command + 12);
  const linkEditSize = codeSize + signatureSize - linkEditStart;
  code.writeBigUInt64LE(BigInt(linkEditSize), linkEdit + 48);
  if (code.readBigUInt64LE(linkEdit + 32) < linkEditSize)
    code.writeBigUInt64LE(BigInt(roundUp(linkEditSize, SEGMENT_ALIGNMENT)), linkEdit + 32);

  const hashes: Buffer[] = [];
  for (let at = 0; at < codeSize; at += PAGE)
    hashes.push(
      createHash('sha256')
        .update(code.subarray(at, at + PAGE))
        .digest(),
    );

  const headers = Buffer.alloc(WRAPPER_SIZE + DIRECTORY_SIZE);
  const wrapper = [0xfade0cc0, signatureSize, 1, 0, WRAPPER_SIZE];
  const directory = [0xfade0c02, signatureSize - WRAPPER_SIZE, 0x20400, AD_HOC_BY_LINKER];
  // Where the hashes and the name start, the counts of special and of page hashes, and how much is signed.
  const layout = [DIRECTORY_SIZE + name.length, DIRECTORY_SIZE, 0, hashes.length, codeSize];
  for (const [index, word] of [...wrapper, ...directory, ...layout].entries()) headers.writeUInt32BE(word, index * 4);
  // Hashes of 32 bytes, of kind 2 (SHA-256).
  headers.set([32, 2, 0, PAGE_BITS], WRAPPER_SIZE + 36);
  // The segment that holds the code, and that it is a main program's.
  headers.writeBigUInt64BE(code.readBigUInt64LE(text + 40), WRAPPER_SIZE + 64);
  headers.writeBigUInt64BE(code.readBigUInt64LE(text + 48), WRAPPER_SIZE + 72);
  headers.writeBigUInt64BE(1n, WRAPPER_SIZE + 80);
  return Buffer.concat([code, headers, name, ...hashes]);
}

function addCommand(code: Buffer, kind: number, size: number): number {
  const at = HEADER_SIZE + code.readUInt32LE(20);
  if (code.subarray(at, at + size).some(Boolean)) throw new Error('The program has no room for another load command.');
  code.writeUInt32LE(code.readUInt32LE(16) + 1, 16);
  code.writeUInt32LE(code.readUInt32LE(20) + size, 20);
  code.writeUInt32LE(kind, at);
  code.writeUInt32LE(size, at + 4);
  return at;
}

function roundUp(size: number, unit: number): number {
  return Math.ceil(size / unit) * unit;
}
