-- MySQL dump 10.13  Distrib 8.4.0, for Linux (x86_64)
/*!40101 SET @OLD_CHARACTER_SET_CLIENT=@@CHARACTER_SET_CLIENT */;
/*!50503 SET NAMES utf8mb4 */;
CREATE DATABASE /*!32312 IF NOT EXISTS*/ `shop` /*!40100 DEFAULT CHARACTER SET utf8mb4 */;
USE `shop`;

DROP TABLE IF EXISTS `orders`;
CREATE TABLE `orders` (
  `id` bigint unsigned NOT NULL AUTO_INCREMENT,
  `customer_id` int(11) NOT NULL,
  `status` varchar(10) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL DEFAULT 'open',
  `total` decimal(12,2) unsigned zerofill DEFAULT NULL,
  `gift` tinyint(1) NOT NULL DEFAULT '0',
  `doubled` decimal(13,2) GENERATED ALWAYS AS ((`total` * 2)) STORED,
  PRIMARY KEY (`id`) USING BTREE,
  KEY `by_customer` (`customer_id`),
  CONSTRAINT `orders_ibfk_1` FOREIGN KEY (`customer_id`) REFERENCES `customers` (`id`) ON DELETE CASCADE,
  CONSTRAINT `orders_chk_1` CHECK ((`status` in (_utf8mb4'open',_utf8mb4'paid')))
) ENGINE=InnoDB AUTO_INCREMENT=7 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_0900_ai_ci
/*!50100 PARTITION BY HASH (`id`) PARTITIONS 4 */;

DROP TABLE IF EXISTS `customers`;
CREATE TABLE `customers` (
  `id` int NOT NULL AUTO_INCREMENT,
  `email` varchar(120) NOT NULL COMMENT 'Where receipts go',
  `tier` enum('gold','silver') DEFAULT NULL,
  `key` set('a','b') DEFAULT NULL,
  `home` point NOT NULL /*!80003 SRID 4326 */,
  `updated_at` timestamp(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3),
  PRIMARY KEY (`id`),
  UNIQUE KEY `email` (`email`(20)),
  SPATIAL KEY `home` (`home`),
  FULLTEXT KEY `words` (`email`)
) ENGINE=InnoDB COMMENT='People who buy; it\'s one row each';

LOCK TABLES `customers` WRITE;
/*!40000 ALTER TABLE `customers` DISABLE KEYS */;
INSERT INTO `customers` VALUES (1,'o\'brien; CREATE TABLE nonsense (','gold',NULL,_binary '\0\\','2026-01-01 00:00:00');
UNLOCK TABLES;

/*!50001 CREATE VIEW `paid` AS SELECT 1 AS `id`*/;
DELIMITER ;;
CREATE DEFINER=`app`@`%` PROCEDURE `rebuild`()
BEGIN
  CREATE TABLE scratch AS SELECT * FROM orders;
END ;;
DELIMITER ;
