import ipaddr from 'ipaddr.js';
import { UsageError } from '../support/errors.js';
import { quote } from '../support/text.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** The library also takes `10` or `0x1f` for an address, and here those are names. */
function parseAddress(text: string): Address | undefined {
  const bare = text.replace(/^\[(.*)\]$/, '$1').replace(/^\d{1,3}(?:\.\d{1,3}){3}$/, withoutZeros);
  const valid = ipaddr.IPv4.isValidFourPartDecimal(bare) || ipaddr.IPv6.isValid(bare);
  return valid ? ipaddr.process(bare) : undefined;
}

function withoutZeros(address: string): string {
  return address.split('.').map(Number).join('.');
}

/** Finds the most specific of a list of addresses, subnets and names that a client matches. */
export class AddressTable<T> {
  private readonly exact = new Map<string, T>();
  private readonly subnets: { base: Address; bits: number; value: T }[] = [];

  /** Returns the value that the same pattern was given before, if it was. */
  add(pattern: string, value: T): T | undefined {
    const subnet = /^([\da-f]*[.:][\da-f.:]*)\/(.*)$/i.exec(pattern);
    if (subnet === null) {
      const key = parseAddress(pattern)?.toString() ?? pattern.toLowerCase();
      const earlier = this.exact.get(key);
      this.exact.set(key, value);
      return earlier;
    }
    const base = parseAddress(subnet[1]);
    const bits = /^\d+$/.test(subnet[2]) ? Number(subnet[2]) : Infinity;
    if (base === undefined || bits > 8 * base.toByteArray().length) {
      throw new UsageError(`${quote(pattern)} is not a subnet such as 10.1.0.0/16.`);
    }
    const earlier = this.subnets.find((other) => other.bits === bits && contains(other, base));
    this.subnets.push({ base, bits, value });
    this.subnets.sort((a, b) => b.bits - a.bits);
    return earlier?.value;
  }

  find(client: string): T | undefined {
    const address = parseAddress(client);
    return (
      this.exact.get(address?.toString() ?? client.toLowerCase()) ??
      this.subnets.find((subnet) => address !== undefined && contains(subnet, address))?.value
    );
  }
}

function contains({ base, bits }: { base: Address; bits: number }, address: Address): boolean {
  return base.kind() === address.kind() && address.match(base, bits);
}
