"""The .sct format: header, blocks, checksums and limits. docs/format.md specifies it."""
