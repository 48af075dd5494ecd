"""Changes that span a group, a member and the accounts, each in one transaction."""
