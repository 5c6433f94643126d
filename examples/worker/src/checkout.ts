const DISCOUNTS: Record<string, number> = { WELCOME: 0.1 };

function discountFor(coupon: string): number {
  const discount = DISCOUNTS[coupon];
  if (discount === undefined) throw new RangeError(`Unknown coupon ${coupon}`);
  return discount;
}

export function checkout(prices: number[], coupon: string): number {
  const total = prices.reduce((sum, price) => sum + price, 0);
  return total * (1 - discountFor(coupon));
}
