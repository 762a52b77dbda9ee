"""Any file or DataFrame as a table of cells. Nothing here knows what the columns mean."""
