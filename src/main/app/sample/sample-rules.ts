/** The sample's rule library, as a person would write it. */
export const SAMPLE_RULES = `# Each mapping of the sample picks the rules that carry its name as a tag.
version: 1
rules:
  - name: known_status
    type: in_set
    column: status
    values: [completed, returned]
    side: both
    tags: [orders]

  - name: order_has_a_customer
    type: references
    column: customer_id
    table: customers
    tags: [orders]

  - name: phone_is_null_or_filled
    type: expect
    condition: phone IS NULL OR phone <> ''
    severity: warn
    message: "Customer {{ customer_id }} has an empty phone number"
    tags: [customers]

  - name: payment_equals_its_order
    type: sql
    sql: |
      SELECT p.payment_id, p.order_id, p.method, p.amount, SUM(i.quantity * i.unit_price) AS ordered
      FROM {{ table }} AS p JOIN order_items AS i ON i.order_id = p.order_id
      GROUP BY p.payment_id, p.order_id, p.method, p.amount
    conditions: [amount = ordered]
    message: "Order {{ order_id }} came to {{ ordered }}, but {{ amount }} was paid by {{ method }}"
    tags: [payments]
`;
