"""The usual exact route: the compiled walk proposes, and the ledger's checks decide."""
