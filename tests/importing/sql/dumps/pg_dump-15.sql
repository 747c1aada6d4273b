--
-- PostgreSQL database dump
--

\restrict n2sgQ5zPH37FaedhpRp7ChTFx0oFdLqhracdRfESxHjjT63SuwVqRBckYORAiF2

-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: archive; Type: SCHEMA; Schema: -; Owner: postgres
--

CREATE SCHEMA archive;


ALTER SCHEMA archive OWNER TO postgres;

--
-- Name: shop; Type: SCHEMA; Schema: -; Owner: postgres
--

CREATE SCHEMA shop;


ALTER SCHEMA shop OWNER TO postgres;

--
-- Name: btree_gist; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS btree_gist WITH SCHEMA public;


--
-- Name: EXTENSION btree_gist; Type: COMMENT; Schema: -; Owner: 
--

COMMENT ON EXTENSION btree_gist IS 'support for indexing common datatypes in GiST';


--
-- Name: citext; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS citext WITH SCHEMA public;


--
-- Name: EXTENSION citext; Type: COMMENT; Schema: -; Owner: 
--

COMMENT ON EXTENSION citext IS 'data type for case-insensitive character strings';


--
-- Name: hstore; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS hstore WITH SCHEMA public;


--
-- Name: EXTENSION hstore; Type: COMMENT; Schema: -; Owner: 
--

COMMENT ON EXTENSION hstore IS 'data type for storing sets of (key, value) pairs';


--
-- Name: tier; Type: TYPE; Schema: shop; Owner: postgres
--

CREATE TYPE shop.tier AS ENUM (
    'gold',
    'silver',
    'it''s'
);


ALTER TYPE shop.tier OWNER TO postgres;

--
-- Name: addr; Type: TYPE; Schema: shop; Owner: postgres
--

CREATE TYPE shop.addr AS (
	street text,
	zip character varying(10),
	tier shop.tier
);


ALTER TYPE shop.addr OWNER TO postgres;

--
-- Name: currency; Type: DOMAIN; Schema: shop; Owner: postgres
--

CREATE DOMAIN shop.currency AS character(3) NOT NULL DEFAULT 'EUR'::bpchar
	CONSTRAINT currency_check CHECK ((VALUE = ANY (ARRAY['EUR'::bpchar, 'USD'::bpchar])));


ALTER DOMAIN shop.currency OWNER TO postgres;

--
-- Name: fr; Type: TYPE; Schema: shop; Owner: postgres
--

CREATE TYPE shop.fr AS RANGE (
    subtype = double precision,
    multirange_type_name = shop.fr_multirange
);


ALTER TYPE shop.fr OWNER TO postgres;

--
-- Name: mail; Type: DOMAIN; Schema: shop; Owner: postgres
--

CREATE DOMAIN shop.mail AS public.citext COLLATE pg_catalog."C"
	CONSTRAINT mail_check CHECK ((VALUE OPERATOR(public.~) '@'::public.citext));


ALTER DOMAIN shop.mail OWNER TO postgres;

--
-- Name: posint; Type: DOMAIN; Schema: shop; Owner: postgres
--

CREATE DOMAIN shop.posint AS integer
	CONSTRAINT posint_check CHECK ((VALUE > 0));


ALTER DOMAIN shop.posint OWNER TO postgres;

--
-- Name: ev(); Type: FUNCTION; Schema: shop; Owner: postgres
--

CREATE FUNCTION shop.ev() RETURNS event_trigger
    LANGUAGE plpgsql
    AS $$begin end$$;


ALTER FUNCTION shop.ev() OWNER TO postgres;

--
-- Name: f(); Type: FUNCTION; Schema: shop; Owner: postgres
--

CREATE FUNCTION shop.f() RETURNS TABLE(a integer)
    LANGUAGE plpgsql
    AS $$ begin create table x(a int); return query select 1; end $$;


ALTER FUNCTION shop.f() OWNER TO postgres;

--
-- Name: g(integer); Type: FUNCTION; Schema: shop; Owner: postgres
--

CREATE FUNCTION shop.g(a integer) RETURNS integer
    LANGUAGE sql
    BEGIN ATOMIC
 SELECT a AS a;
END;


ALTER FUNCTION shop.g(a integer) OWNER TO postgres;

--
-- Name: w; Type: FOREIGN DATA WRAPPER; Schema: -; Owner: postgres
--

CREATE FOREIGN DATA WRAPPER w;


ALTER FOREIGN DATA WRAPPER w OWNER TO postgres;

--
-- Name: s; Type: SERVER; Schema: -; Owner: postgres
--

CREATE SERVER s FOREIGN DATA WRAPPER w;


ALTER SERVER s OWNER TO postgres;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: orders; Type: TABLE; Schema: archive; Owner: postgres
--

CREATE UNLOGGED TABLE archive.orders (
    id integer NOT NULL,
    revision integer NOT NULL
);


ALTER TABLE archive.orders OWNER TO postgres;

--
-- Name: base; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.base (
    id integer NOT NULL,
    note text,
    z integer
);


ALTER TABLE shop.base OWNER TO postgres;

--
-- Name: child; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.child (
    extra text
)
INHERITS (shop.base);
ALTER TABLE ONLY shop.child ALTER COLUMN note SET NOT NULL;


ALTER TABLE shop.child OWNER TO postgres;

--
-- Name: child2; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.child2 (
)
INHERITS (shop.base);


ALTER TABLE shop.child2 OWNER TO postgres;

--
-- Name: customers; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.customers (
    id integer NOT NULL,
    email shop.mail NOT NULL,
    tier shop.tier DEFAULT 'silver'::shop.tier,
    tiers shop.tier[],
    home shop.addr,
    homes shop.addr[],
    "First Name" character varying(40),
    "größe" real,
    "order" integer,
    key text,
    index integer,
    "check" boolean,
    comment text,
    period text,
    "like" text,
    exclude boolean,
    tags text[] DEFAULT '{}'::text[],
    grid integer[],
    attrs public.hstore,
    doc jsonb DEFAULT '{"a": 1}'::jsonb,
    j json,
    x xml,
    u uuid DEFAULT gen_random_uuid(),
    ip inet,
    net cidr,
    mac macaddr,
    t time without time zone,
    tz time with time zone,
    iv interval day to second(3),
    iv2 interval DEFAULT '1 day'::interval,
    b bytea,
    bits bit(8),
    vb bit varying(4),
    m money,
    n numeric,
    n2 numeric(20,0),
    n3 numeric(5,-2),
    d double precision DEFAULT '-1500'::numeric,
    pt point,
    tsv tsvector,
    r int4range,
    r2 tstzrange,
    fr shop.fr,
    o oid,
    nm name,
    ch "char",
    lsn pg_lsn,
    born date DEFAULT ((now() AT TIME ZONE 'utc'::text))::date,
    created timestamp without time zone DEFAULT (now() AT TIME ZONE 'utc'::text),
    code text DEFAULT ('a'::text || md5((random())::text)),
    k integer DEFAULT 
CASE
    WHEN (random() > (0.5)::double precision) THEN 1
    ELSE 0
END,
    arr character varying(5)[] DEFAULT ARRAY['a'::character varying, 'b'::character varying],
    e text[] DEFAULT ARRAY[]::text[],
    full_name text GENERATED ALWAYS AS ((("First Name")::text || ' x'::text)) STORED,
    nn integer,
    rc regclass,
    cu text DEFAULT CURRENT_USER,
    later timestamp with time zone DEFAULT (now() + '1 day'::interval),
    updated_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
ALTER TABLE ONLY shop.customers ALTER COLUMN doc SET STATISTICS 100;
ALTER TABLE ONLY shop.customers ALTER COLUMN doc SET STORAGE EXTERNAL;
ALTER TABLE ONLY shop.customers ALTER COLUMN doc SET COMPRESSION pglz;


ALTER TABLE shop.customers OWNER TO postgres;

--
-- Name: TABLE customers; Type: COMMENT; Schema: shop; Owner: postgres
--

COMMENT ON TABLE shop.customers IS 'People who buy;
second line \ back';


--
-- Name: COLUMN customers."First Name"; Type: COMMENT; Schema: shop; Owner: postgres
--

COMMENT ON COLUMN shop.customers."First Name" IS 'Vorname: größer # no';


--
-- Name: customers_id_seq; Type: SEQUENCE; Schema: shop; Owner: postgres
--

CREATE SEQUENCE shop.customers_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER TABLE shop.customers_id_seq OWNER TO postgres;

--
-- Name: customers_id_seq; Type: SEQUENCE OWNED BY; Schema: shop; Owner: postgres
--

ALTER SEQUENCE shop.customers_id_seq OWNED BY shop.customers.id;


--
-- Name: events; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.events (
    id bigint NOT NULL,
    at timestamp with time zone NOT NULL,
    customer_id integer,
    modified_at timestamp with time zone NOT NULL
)
PARTITION BY RANGE (at);


ALTER TABLE shop.events OWNER TO postgres;

--
-- Name: events_2025; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.events_2025 (
    id bigint NOT NULL,
    at timestamp with time zone NOT NULL,
    customer_id integer,
    modified_at timestamp with time zone NOT NULL
)
PARTITION BY HASH (id);


ALTER TABLE shop.events_2025 OWNER TO postgres;

--
-- Name: events_2025_0; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.events_2025_0 (
    id bigint NOT NULL,
    at timestamp with time zone NOT NULL,
    customer_id integer,
    modified_at timestamp with time zone NOT NULL
);


ALTER TABLE shop.events_2025_0 OWNER TO postgres;

--
-- Name: events_def; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.events_def (
    id bigint NOT NULL,
    at timestamp with time zone NOT NULL,
    customer_id integer,
    modified_at timestamp with time zone NOT NULL
);


ALTER TABLE shop.events_def OWNER TO postgres;

--
-- Name: lines; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.lines (
    order_id bigint NOT NULL,
    n smallint NOT NULL,
    total numeric(12,2),
    updated_at timestamp without time zone
);


ALTER TABLE shop.lines OWNER TO postgres;

--
-- Name: orders; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.orders (
    id bigint NOT NULL,
    customer_id integer NOT NULL,
    status character varying(10) NOT NULL,
    kind text,
    prio integer,
    qty shop.posint,
    cur shop.currency,
    parent bigint,
    during tstzrange,
    version integer NOT NULL,
    email public.citext,
    CONSTRAINT orders_kind_check CHECK (((kind = ANY (ARRAY['a'::text, 'b'::text])) OR (kind IS NULL))),
    CONSTRAINT orders_prio_check CHECK ((prio = ANY (ARRAY[1, 2, 3]))),
    CONSTRAINT orders_status_check CHECK (((status)::text = ANY ((ARRAY['open'::character varying, 'paid'::character varying])::text[])))
)
WITH (fillfactor='90');

ALTER TABLE ONLY shop.orders REPLICA IDENTITY FULL;


ALTER TABLE shop.orders OWNER TO postgres;

--
-- Name: mv; Type: MATERIALIZED VIEW; Schema: shop; Owner: postgres
--

CREATE MATERIALIZED VIEW shop.mv AS
 SELECT orders.id
   FROM shop.orders
  WITH NO DATA;


ALTER TABLE shop.mv OWNER TO postgres;

--
-- Name: nocols; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.nocols (
);


ALTER TABLE shop.nocols OWNER TO postgres;

--
-- Name: notes; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.notes (
    order_id bigint,
    n smallint,
    txt text
);


ALTER TABLE shop.notes OWNER TO postgres;

--
-- Name: orders_id_seq; Type: SEQUENCE; Schema: shop; Owner: postgres
--

ALTER TABLE shop.orders ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shop.orders_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: remote; Type: FOREIGN TABLE; Schema: shop; Owner: postgres
--

CREATE FOREIGN TABLE shop.remote (
    a integer NOT NULL,
    c text
)
SERVER s
OPTIONS (
    table_name 'x'
);
ALTER FOREIGN TABLE shop.remote ALTER COLUMN a OPTIONS (
    column_name 'b'
);


ALTER FOREIGN TABLE shop.remote OWNER TO postgres;

--
-- Name: typed; Type: TABLE; Schema: shop; Owner: postgres
--

CREATE TABLE shop.typed OF shop.addr;


ALTER TABLE shop.typed OWNER TO postgres;

--
-- Name: v; Type: VIEW; Schema: shop; Owner: postgres
--

CREATE VIEW shop.v AS
 SELECT orders.id
   FROM shop.orders;


ALTER TABLE shop.v OWNER TO postgres;

--
-- Name: events_2025; Type: TABLE ATTACH; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.events ATTACH PARTITION shop.events_2025 FOR VALUES FROM ('2025-01-01 00:00:00+00') TO ('2026-01-01 00:00:00+00');


--
-- Name: events_2025_0; Type: TABLE ATTACH; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.events_2025 ATTACH PARTITION shop.events_2025_0 FOR VALUES WITH (modulus 1, remainder 0);


--
-- Name: events_def; Type: TABLE ATTACH; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.events ATTACH PARTITION shop.events_def DEFAULT;


--
-- Name: customers id; Type: DEFAULT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.customers ALTER COLUMN id SET DEFAULT nextval('shop.customers_id_seq'::regclass);


--
-- Data for Name: orders; Type: TABLE DATA; Schema: archive; Owner: postgres
--

COPY archive.orders (id, revision) FROM stdin;
\.


--
-- Data for Name: base; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.base (id, note, z) FROM stdin;
\.


--
-- Data for Name: child; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.child (id, note, z, extra) FROM stdin;
\.


--
-- Data for Name: child2; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.child2 (id, note, z) FROM stdin;
\.


--
-- Data for Name: customers; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.customers (id, email, tier, tiers, home, homes, "First Name", "größe", "order", key, index, "check", comment, period, "like", exclude, tags, grid, attrs, doc, j, x, u, ip, net, mac, t, tz, iv, iv2, b, bits, vb, m, n, n2, n3, d, pt, tsv, r, r2, fr, o, nm, ch, lsn, born, created, code, k, arr, e, nn, rc, cu, later, updated_at) FROM stdin;
1	a@b	silver	\N	\N	\N	\N	\N	\N	\N	\N	\N	o'brien; CREATE TABLE x (\n\\. $$ "	\N	\N	\N	{}	\N	\N	{"a": 1}	\N	\N	1446ab71-3a0a-45e0-a1d3-a62fef56d21b	\N	\N	\N	\N	\N	\N	1 day	\N	\N	\N	\N	\N	\N	\N	-1500	\N	\N	\N	\N	\N	\N	\N	\N	\N	2026-12-24	2026-12-24 11:46:19.048859	a0d704da4c3f40e9b4dee3e83ef58cd45	0	{a,b}	{}	\N	\N	postgres	2026-12-25 11:46:19.048859+00	2026-12-24 11:46:19.048859+00
\.


--
-- Data for Name: events_2025_0; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.events_2025_0 (id, at, customer_id, modified_at) FROM stdin;
\.


--
-- Data for Name: events_def; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.events_def (id, at, customer_id, modified_at) FROM stdin;
\.


--
-- Data for Name: lines; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.lines (order_id, n, total, updated_at) FROM stdin;
\.


--
-- Data for Name: nocols; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.nocols  FROM stdin;
\.


--
-- Data for Name: notes; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.notes (order_id, n, txt) FROM stdin;
\.


--
-- Data for Name: orders; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.orders (id, customer_id, status, kind, prio, qty, cur, parent, during, version, email) FROM stdin;
\.


--
-- Data for Name: typed; Type: TABLE DATA; Schema: shop; Owner: postgres
--

COPY shop.typed (street, zip, tier) FROM stdin;
\.


--
-- Name: customers_id_seq; Type: SEQUENCE SET; Schema: shop; Owner: postgres
--

SELECT pg_catalog.setval('shop.customers_id_seq', 1, true);


--
-- Name: orders_id_seq; Type: SEQUENCE SET; Schema: shop; Owner: postgres
--

SELECT pg_catalog.setval('shop.orders_id_seq', 1, false);


--
-- Name: orders orders_pkey; Type: CONSTRAINT; Schema: archive; Owner: postgres
--

ALTER TABLE ONLY archive.orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (id);


--
-- Name: base base_pkey; Type: CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.base
    ADD CONSTRAINT base_pkey PRIMARY KEY (id);


--
-- Name: customers customers_email_key; Type: CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.customers
    ADD CONSTRAINT customers_email_key UNIQUE (email);


--
-- Name: customers customers_pkey; Type: CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.customers
    ADD CONSTRAINT customers_pkey PRIMARY KEY (id);


--
-- Name: events events_pkey; Type: CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (id, at);


--
-- Name: events_2025 events_2025_pkey; Type: CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.events_2025
    ADD CONSTRAINT events_2025_pkey PRIMARY KEY (id, at);


--
-- Name: events_2025_0 events_2025_0_pkey; Type: CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.events_2025_0
    ADD CONSTRAINT events_2025_0_pkey PRIMARY KEY (id, at);


--
-- Name: events_def events_def_pkey; Type: CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.events_def
    ADD CONSTRAINT events_def_pkey PRIMARY KEY (id, at);


--
-- Name: lines lines_pkey; Type: CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.lines
    ADD CONSTRAINT lines_pkey PRIMARY KEY (order_id, n);


--
-- Name: orders orders_customer_id_during_excl; Type: CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT orders_customer_id_during_excl EXCLUDE USING gist (customer_id WITH =, during WITH &&);


--
-- Name: orders orders_pkey; Type: CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (id);

ALTER TABLE shop.orders CLUSTER ON orders_pkey;


--
-- Name: events_2025_0_pkey; Type: INDEX ATTACH; Schema: shop; Owner: postgres
--

ALTER INDEX shop.events_2025_pkey ATTACH PARTITION shop.events_2025_0_pkey;


--
-- Name: events_2025_pkey; Type: INDEX ATTACH; Schema: shop; Owner: postgres
--

ALTER INDEX shop.events_pkey ATTACH PARTITION shop.events_2025_pkey;


--
-- Name: events_def_pkey; Type: INDEX ATTACH; Schema: shop; Owner: postgres
--

ALTER INDEX shop.events_pkey ATTACH PARTITION shop.events_def_pkey;


--
-- Name: notes r; Type: RULE; Schema: shop; Owner: postgres
--

CREATE RULE r AS
    ON INSERT TO shop.notes DO ( SELECT 1 AS "?column?";
 SELECT 2 AS "?column?";
);


--
-- Name: events events_customer_id_fkey; Type: FK CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE shop.events
    ADD CONSTRAINT events_customer_id_fkey FOREIGN KEY (customer_id) REFERENCES shop.customers(id);


--
-- Name: lines lines_order_id_fkey; Type: FK CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.lines
    ADD CONSTRAINT lines_order_id_fkey FOREIGN KEY (order_id) REFERENCES shop.orders(id);


--
-- Name: notes notes_order_id_n_fkey; Type: FK CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.notes
    ADD CONSTRAINT notes_order_id_n_fkey FOREIGN KEY (order_id, n) REFERENCES shop.lines(order_id, n);


--
-- Name: orders orders_customer_id_fkey; Type: FK CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT orders_customer_id_fkey FOREIGN KEY (customer_id) REFERENCES shop.customers(id) ON DELETE CASCADE;


--
-- Name: orders orders_email_fkey; Type: FK CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT orders_email_fkey FOREIGN KEY (email) REFERENCES shop.customers(email);


--
-- Name: orders orders_parent_fkey; Type: FK CONSTRAINT; Schema: shop; Owner: postgres
--

ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT orders_parent_fkey FOREIGN KEY (parent) REFERENCES shop.orders(id);


--
-- Name: orders; Type: ROW SECURITY; Schema: shop; Owner: postgres
--

ALTER TABLE shop.orders ENABLE ROW LEVEL SECURITY;

--
-- Name: orders p; Type: POLICY; Schema: shop; Owner: postgres
--

CREATE POLICY p ON shop.orders USING (true);


--
-- Name: pub; Type: PUBLICATION; Schema: -; Owner: postgres
--

CREATE PUBLICATION pub WITH (publish = 'insert, update, delete, truncate');


ALTER PUBLICATION pub OWNER TO postgres;

--
-- Name: pub orders; Type: PUBLICATION TABLE; Schema: shop; Owner: postgres
--

ALTER PUBLICATION pub ADD TABLE ONLY shop.orders;


--
-- Name: TABLE remote; Type: ACL; Schema: shop; Owner: postgres
--

GRANT SELECT ON TABLE shop.remote TO PUBLIC;


--
-- Name: DEFAULT PRIVILEGES FOR TABLES; Type: DEFAULT ACL; Schema: shop; Owner: postgres
--

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA shop GRANT SELECT ON TABLES  TO PUBLIC;


--
-- Name: et; Type: EVENT TRIGGER; Schema: -; Owner: postgres
--

CREATE EVENT TRIGGER et ON ddl_command_end
         WHEN TAG IN ('CREATE TABLE')
   EXECUTE FUNCTION shop.ev();


ALTER EVENT TRIGGER et OWNER TO postgres;

--
-- Name: mv; Type: MATERIALIZED VIEW DATA; Schema: shop; Owner: postgres
--

REFRESH MATERIALIZED VIEW shop.mv;


--
-- PostgreSQL database dump complete
--

\unrestrict n2sgQ5zPH37FaedhpRp7ChTFx0oFdLqhracdRfESxHjjT63SuwVqRBckYORAiF2

