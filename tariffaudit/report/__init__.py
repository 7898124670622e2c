"""Reports to hand on: a web page in one file, and a workbook with the tariff models."""
