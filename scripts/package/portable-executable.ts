/** Where a 64-bit Windows program's header says what it runs on, and where its signature is. */
export function readPeHeader(file: Buffer): { machine: number; subsystem: number; signatureEntry: number } {
  const header = file.readUInt32LE(0x3c);
  if (file.toString('latin1', header, header + 4) !== 'PE\0\0') throw new Error('This is no Windows program.');
  return {
    machine: file.readUInt16LE(header + 4),
    subsystem: file.readUInt16LE(header + 92),
    signatureEntry: header + 168,
  };
}

/** Node's signature does not survive the change, and a broken one alarms Windows more than none. */
export function withoutSignature(file: Buffer): Buffer {
  const { signatureEntry } = readPeHeader(file);
  const signatureStart = file.readUInt32LE(signatureEntry) || file.length;
  return Buffer.from(file.subarray(0, signatureStart)).fill(0, signatureEntry, signatureEntry + 8);
}
