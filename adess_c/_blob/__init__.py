"""Writing, parsing and auditing blobs, and what can be counted from one."""
