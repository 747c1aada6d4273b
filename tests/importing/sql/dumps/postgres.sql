--
-- PostgreSQL database dump
--

\restrict 4hQx9T

SET statement_timeout = 0;
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);

CREATE SCHEMA shop;
ALTER SCHEMA shop OWNER TO app;

CREATE TYPE shop.tier AS ENUM (
    'gold',
    'silver'
);

CREATE DOMAIN shop.currency AS character(3) NOT NULL
	CONSTRAINT currency_check CHECK ((VALUE = ANY (ARRAY['EUR'::bpchar, 'USD'::bpchar])));

CREATE FUNCTION shop.touch() RETURNS trigger
    LANGUAGE plpgsql
    AS $_$
BEGIN
  CREATE TABLE scratch (it's text);
  RETURN NEW;
END $_$;

CREATE TABLE shop.customers (
    id integer NOT NULL,
    email character varying(120) NOT NULL COLLATE pg_catalog."C",
    tier shop.tier DEFAULT 'silver'::shop.tier,
    flags bit varying(4) DEFAULT '0'::bit varying,
    home public.geometry(Point,4326),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL
);

ALTER TABLE shop.customers OWNER TO app;
COMMENT ON TABLE shop.customers IS 'People who buy; it''s one row each';
COMMENT ON COLUMN shop.customers.email IS 'Where receipts go';

CREATE TABLE shop.orders (
    id bigint NOT NULL,
    customer_id integer NOT NULL,
    status character varying(10) DEFAULT 'open'::character varying NOT NULL,
    total numeric(12,2),
    currency shop.currency,
    CONSTRAINT orders_total_check CHECK ((total >= (0)::numeric)),
    CONSTRAINT orders_status_check CHECK (((status)::text = ANY ((ARRAY['open'::character varying, 'paid'::character varying])::text[])))
)
WITH (fillfactor='90');

ALTER TABLE shop.orders ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shop.orders_id_seq
    START WITH 1
    CACHE 1
);

CREATE VIEW shop.paid AS
 SELECT id FROM shop.orders WHERE ((status)::text = 'paid'::text);
COMMENT ON COLUMN shop.paid.id IS 'Of a view';

ALTER TABLE ONLY shop.customers ALTER COLUMN id SET DEFAULT nextval('shop.customers_id_seq'::regclass);

COPY shop.customers (id, email, tier, flags, home, updated_at) FROM stdin;
1	o'brien; CREATE TABLE nonsense (	gold	\N	\N	2026-01-01 00:00:00+00
\.

ALTER TABLE ONLY shop.customers
    ADD CONSTRAINT customers_email_key UNIQUE NULLS NOT DISTINCT (email);
ALTER TABLE ONLY shop.customers
    ADD CONSTRAINT customers_pkey PRIMARY KEY (id) INCLUDE (email);
ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (id);
CREATE INDEX orders_status ON shop.orders USING btree (status);
CREATE TRIGGER touch BEFORE UPDATE ON shop.customers FOR EACH ROW EXECUTE FUNCTION shop.touch();
ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT orders_customer_id_fkey FOREIGN KEY (customer_id) REFERENCES shop.customers(id) MATCH FULL ON UPDATE CASCADE ON DELETE SET NULL (customer_id) DEFERRABLE INITIALLY DEFERRED NOT VALID;
GRANT SELECT,REFERENCES ON TABLE shop.orders TO reader;

\unrestrict 4hQx9T
