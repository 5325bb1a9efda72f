/** Remembers the values that were used last. */
export class Recent<T> {
  private readonly values = new Map<string, T>();

  constructor(private readonly most: number) {}

  get(key: string, make: () => T): T {
    const value = this.values.get(key) ?? make();
    this.values.delete(key);
    this.values.set(key, value);
    if (this.values.size > this.most) this.forget([...this.values.keys()][0]);
    return value;
  }

  forget(key: string): void {
    this.values.delete(key);
  }
}
