"""Who may do what: accounts, sessions and tokens. See docs/accounts.md."""
