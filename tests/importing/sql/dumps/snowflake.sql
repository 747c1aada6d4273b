create or replace schema SHOP COMMENT='Sales';

create or replace sequence ORDER_IDS start with 1 increment by 1 noorder;
create or replace TABLE CUSTOMERS (
	ID NUMBER(9,0) NOT NULL autoincrement start 1 increment 1 noorder,
	EMAIL VARCHAR(120) NOT NULL COLLATE 'en-ci' WITH MASKING POLICY DB.SHOP.HIDE WITH TAG (DB.SHOP.PII='yes') COMMENT 'Where receipts go',
	NOTES VARCHAR(16777216),
	EXTRA VARIANT,
	TAGS ARRAY,
	UPDATED_AT TIMESTAMP_TZ(9) NOT NULL DEFAULT CURRENT_TIMESTAMP(),
	unique (EMAIL),
	constraint PK_CUSTOMERS primary key (ID) rely 
)COMMENT='People who buy; it''s one row each'
;
create or replace TRANSIENT TABLE ORDERS cluster by (CUSTOMER_ID)(
	ID NUMBER(38,0) NOT NULL DEFAULT DB.SHOP.ORDER_IDS.NEXTVAL,
	CUSTOMER_ID NUMBER(9,0) NOT NULL,
	TOTAL NUMBER(12,2),
	primary key (ID),
	foreign key (CUSTOMER_ID) references DB.SHOP.CUSTOMERS(ID)
);
create or replace view PAID(
	ID
) as select ID from ORDERS;
create or replace dynamic table TOTALS(
	TOTAL
) target_lag = '1 hour' warehouse = W as select sum(TOTAL) from ORDERS;
CREATE OR REPLACE PROCEDURE "REBUILD"()
RETURNS VARCHAR(16777216)
LANGUAGE SQL
AS 'begin create table scratch as select ''x''; end';
