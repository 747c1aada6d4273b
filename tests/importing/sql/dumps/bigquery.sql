CREATE TABLE `acme-prod.shop.customers`
(
  id INT64 NOT NULL,
  email STRING(120) NOT NULL OPTIONS(description="Where receipts go"),
  home STRUCT<city STRING NOT NULL OPTIONS(description="Town, or village"), visits ARRAY<STRUCT<day DATE, spent NUMERIC>>>,
  tags ARRAY<STRING>,
  updated_at TIMESTAMP DEFAULT CURRENT_TIMESTAMP() NOT NULL,
  PRIMARY KEY (id) NOT ENFORCED
)
PARTITION BY DATE(updated_at)
CLUSTER BY id
OPTIONS(
  description="People who buy; it's one row each",
  labels=[("team", "sales")]
);
CREATE TABLE `acme-prod.shop.orders`
(
  id INT64 NOT NULL,
  customer_id INT64 NOT NULL,
  total NUMERIC(12, 2),
  PRIMARY KEY (id) NOT ENFORCED,
  CONSTRAINT fk$1 FOREIGN KEY (customer_id) REFERENCES `acme-prod.shop.customers`(id) NOT ENFORCED
);
