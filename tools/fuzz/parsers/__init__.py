"""How each parser is called. Checksums, lengths and packing are made here, after mutation."""
