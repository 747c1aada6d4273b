USE [Shop]
GO
CREATE TYPE [dbo].[Address] FROM [nvarchar](120) NOT NULL
GO
/****** Object:  Table [dbo].[customers]    Script Date: 1/2/2026 9:00:00 AM ******/
SET ANSI_NULLS ON
GO
CREATE TABLE [dbo].[customers](
	[id] [int] IDENTITY(1,1) NOT FOR REPLICATION NOT NULL,
	[email] [dbo].[Address] NOT NULL,
	[tier] [varchar](6) SPARSE NULL,
	[guid] [uniqueidentifier] ROWGUIDCOL  NOT NULL,
	[notes] [nvarchar](max) MASKED WITH (FUNCTION = 'default()') NULL,
	[shout]  AS (upper([email])) PERSISTED,
	[updated_at] [datetimeoffset](7) NOT NULL,
 CONSTRAINT [PK_customers] PRIMARY KEY CLUSTERED 
(
	[id] ASC
)WITH (PAD_INDEX = OFF, ALLOW_ROW_LOCKS = ON, OPTIMIZE_FOR_SEQUENTIAL_KEY = OFF) ON [PRIMARY],
UNIQUE NONCLUSTERED 
(
	[email] ASC
)WITH (PAD_INDEX = OFF) ON [PRIMARY]
) ON [PRIMARY] TEXTIMAGE_ON [PRIMARY]
GO
IF NOT EXISTS (SELECT * FROM sys.objects WHERE object_id = OBJECT_ID(N'[dbo].[orders]'))
BEGIN
CREATE TABLE [dbo].[orders](
	[id] [bigint] NOT NULL,
	[customer_id] [int] NOT NULL,
	[status] [nvarchar](10) NOT NULL CONSTRAINT [DF_status]  DEFAULT (N'open'),
	[total] [money] NULL,
	[stamp] [timestamp] NOT NULL,
PRIMARY KEY CLUSTERED 
(
	[id] ASC
)WITH (PAD_INDEX = OFF) ON [PRIMARY]
) ON [PRIMARY]
END
GO
SET IDENTITY_INSERT [dbo].[customers] ON 
INSERT [dbo].[customers] ([id], [email]) VALUES (1, N'C:\ o''brien
GO
CREATE TABLE nonsense (')
GO
ALTER TABLE [dbo].[customers] ADD  CONSTRAINT [DF_guid]  DEFAULT (newid()) FOR [guid]
GO
ALTER TABLE [dbo].[orders]  WITH CHECK ADD  CONSTRAINT [FK_orders_customers] FOREIGN KEY([customer_id])
REFERENCES [dbo].[customers] ([id])
ON DELETE CASCADE
GO
ALTER TABLE [dbo].[orders] CHECK CONSTRAINT [FK_orders_customers]
GO
ALTER TABLE [dbo].[orders]  WITH NOCHECK ADD CHECK  (([status]=N'open' OR [status]=N'paid'))
GO
ALTER TABLE [dbo].[customers]  WITH CHECK ADD  CONSTRAINT [CK_tier] CHECK  (([tier] IS NULL OR ([tier]='gold' OR [tier]='silver')))
GO
CREATE PROCEDURE [dbo].[rebuild] AS
BEGIN
  CREATE TABLE scratch (a int);
  DROP TABLE [dbo].[orders];
END
GO
GRANT CREATE TABLE TO [app] AS [dbo]
GO
EXEC sys.sp_addextendedproperty @name=N'MS_Description', @value=N'Where receipts go' , @level0type=N'SCHEMA',@level0name=N'dbo', @level1type=N'TABLE',@level1name=N'customers', @level2type=N'COLUMN',@level2name=N'email'
GO
EXEC sp_addextendedproperty N'MS_Description', N'People who buy; it''s one row each', 'SCHEMA', dbo, 'TABLE', customers, NULL, NULL
GO
EXEC sys.sp_addextendedproperty @name=N'MS_Description', @value=N'Of a key' , @level0type=N'SCHEMA',@level0name=N'dbo', @level1type=N'TABLE',@level1name=N'customers', @level2type=N'CONSTRAINT',@level2name=N'PK_customers'
GO
