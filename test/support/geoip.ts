import { writeFileSync } from 'node:fs';

/** The MaxMind DB encoding of text, whole numbers, doubles, lists and maps, all short. */
function encode(value: unknown): Buffer {
  const tagged = (type: number, size: number, ...parts: Buffer[]) => {
    const head = type < 8 ? [(type << 5) | size] : [size, type - 7];
    return Buffer.concat([Buffer.from(head), ...parts]);
  };

  if (typeof value === 'string') return tagged(2, Buffer.byteLength(value), Buffer.from(value));
  if (Number.isInteger(value)) return tagged(6, 1, Buffer.from([value as number]));
  if (typeof value === 'number') {
    return tagged(3, 8, Buffer.from(new Float64Array([value]).buffer).reverse());
  }
  if (Array.isArray(value)) return tagged(11, value.length, ...value.map(encode));
  return tagged(7, Object.keys(value).length, ...Object.entries(value).flat().map(encode));
}

/** A made-up database in MaxMind's format: every IPv4 address from 128.0.0.0 up has the record. */
export function writeGeoIpFile(file: string, record: object): void {
  const oneNode = Buffer.from([0, 0, 1, 0, 0, 17]);
  const metadata = encode({
    node_count: 1,
    record_size: 24,
    ip_version: 4,
    binary_format_major_version: 2,
    binary_format_minor_version: 0,
    build_epoch: 1,
    database_type: 'Test-City',
  });
  const marker = Buffer.from('\xab\xcd\xefMaxMind.com', 'latin1');
  writeFileSync(file, Buffer.concat([oneNode, Buffer.alloc(16), encode(record), marker, metadata]));
}
