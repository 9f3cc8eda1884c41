"""Task files, tables and units, read into typed values."""
