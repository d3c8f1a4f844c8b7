export type SampleValue = string | number | null;

export interface SampleTable {
  name: string;
  /** In SQL that SQLite and DuckDB both read. */
  definition: string;
  rows: SampleValue[][];
}

const CITIES = ['Boston', 'Providence', 'Hartford', 'Portland', 'Albany', 'Newark', 'Burlington', 'Baltimore'];
const POSTCODE_STARTS = ['021', '029', '061', '041', '122', '071', '054', '212'];
const FIRST_NAMES =
  'Ada Ben Chloé Dev Elena Farid Grace Hugo Imani José Kenji Lena Mateo Nora Omar Priya Sam Zoë'.split(' ');
const LAST_NAMES = "Adams Baker Chen Davis Evans García Haddad Ito Jones Kim Müller Novak O'Brien Patel Rossi".split(
  ' ',
);
const MATERIALS = ['Oak', 'Linen', 'Copper', 'Stoneware', 'Walnut', 'Wool', 'Bamboo', 'Cast iron', 'Glass', 'Cork'];
const GOODS = ['bowl', 'tray', 'lamp', 'basket', 'vase', 'stool', 'planter', 'shelf', 'clock', 'coaster set'];
const QUALITIES = [
  'made to last',
  'easy to clean',
  'finished by hand',
  'finished by hand and sold with a five-year guarantee',
];
const COUNTS = { suppliers: 40, products: 400, customers: 2000, orders: 8000 };
const YEAR_START = Date.UTC(2025, 0, 1);
const DAY_MS = 86_400_000;

/** A year of a small chain of shops. Every name is made up, and the same on every machine. */
export function generateRetailData(): SampleTable[] {
  let state = 2025;
  const below = (limit: number) => {
    state = (state * 48_271) % 2_147_483_647;
    return Math.floor((state / 2_147_483_647) * limit);
  };
  const pick = (choices: string[]) => choices[below(choices.length)] ?? '';
  const digits = (count: number) => String(below(10 ** count)).padStart(count, '0');
  const numbered = <T>(count: number, make: (id: number) => T) =>
    Array.from({ length: count }, (_, at) => make(at + 1));
  const timeOf = (moment: number) => new Date(moment).toISOString().slice(0, 19).replace('T', ' ');
  const dayOf = (moment: number) => timeOf(moment).slice(0, 10);
  const money = (cents: number) => (cents / 100).toFixed(2);

  const prices = numbered(COUNTS.products, () => 499 + 100 * below(140));
  const orders = numbered(COUNTS.orders, (id) => {
    const day = Math.floor(((id - 1) / COUNTS.orders) * 365);
    const lines = numbered(1 + below(4), (line) => {
      const product = below(COUNTS.products);
      return { line, productId: product + 1, quantity: 1 + below(3), cents: prices[product] ?? 0 };
    });
    return { id, at: YEAR_START + day * DAY_MS + (9 * 3600 + below(11 * 3600)) * 1000, lines };
  });

  return [
    {
      name: 'stores',
      definition: 'store_id INTEGER PRIMARY KEY, city TEXT, opened_on DATE, has_cafe BOOLEAN',
      rows: CITIES.map((city, at) => [at + 1, city, dayOf(YEAR_START - (400 + below(4000)) * DAY_MS), below(2)]),
    },
    {
      name: 'suppliers',
      definition: 'supplier_id INTEGER PRIMARY KEY, name TEXT, country TEXT, payment_days INTEGER',
      rows: numbered(COUNTS.suppliers, (id) => [
        id,
        `${pick(LAST_NAMES)} ${pick(MATERIALS)} ${pick(['Works', 'Supply', '& Co'])}`,
        pick(['US', 'PT', 'JP', 'IN', 'DK']),
        15 * (1 + below(4)),
      ]),
    },
    {
      name: 'products',
      definition: `product_id INTEGER PRIMARY KEY, sku TEXT, description TEXT, supplier_id INTEGER,
        price DECIMAL(10,2), weight_kg DECIMAL(8,3)`,
      rows: prices.map((cents, at) => [
        at + 1,
        `HG-${1001 + at}`,
        `${pick(MATERIALS)} ${pick(GOODS)}, ${pick(QUALITIES)}`,
        1 + below(COUNTS.suppliers),
        money(cents),
        ((below(3) === 0 ? 120 + below(9000) : 100 * (1 + below(90))) / 1000).toFixed(3),
      ]),
    },
    {
      name: 'customers',
      definition: `customer_id INTEGER PRIMARY KEY, name TEXT, email TEXT, phone TEXT, city TEXT, postcode TEXT,
        loyalty_points INTEGER`,
      rows: numbered(COUNTS.customers, (id) => {
        const name = `${pick(FIRST_NAMES)} ${pick(LAST_NAMES)}`;
        const email = `${name
          .normalize('NFD')
          .replace(/[^a-z ]/gi, '')
          .replace(' ', '.')}${id}@example.com`;
        const city = below(CITIES.length);
        return [
          id,
          name,
          below(15) === 0 ? email : email.toLowerCase(),
          below(12) === 0 ? null : `555-01${digits(2)}`,
          CITIES[city] ?? null,
          `${POSTCODE_STARTS[city]}${digits(2)}`,
          below(5000),
        ];
      }),
    },
    {
      name: 'orders',
      definition:
        'order_id INTEGER PRIMARY KEY, customer_id INTEGER, store_id INTEGER, status TEXT, created_at TIMESTAMP',
      rows: orders.map(({ id, at }) => [
        id,
        1 + below(COUNTS.customers),
        1 + below(CITIES.length),
        below(25) === 0 ? 'returned' : 'completed',
        timeOf(at),
      ]),
    },
    {
      name: 'order_items',
      definition: `order_id INTEGER, line INTEGER, product_id INTEGER, quantity INTEGER, unit_price DECIMAL(10,2),
        PRIMARY KEY (order_id, line)`,
      rows: orders.flatMap(({ id, lines }) =>
        lines.map(({ line, productId, quantity, cents }) => [id, line, productId, quantity, money(cents)]),
      ),
    },
    {
      name: 'payments',
      definition: 'payment_id INTEGER PRIMARY KEY, order_id INTEGER, method TEXT, amount DECIMAL(12,2), paid_on DATE',
      rows: orders.map(({ id, at, lines }) => [
        50_000 + id,
        id,
        below(200) === 0 ? 'gift card' : pick(['card', 'card', 'cash', 'wallet']),
        money(lines.reduce((sum, { quantity, cents }) => sum + quantity * cents, 0)),
        dayOf(at),
      ]),
    },
  ];
}
