"""The long run in sentences, tables, charts and maps."""
