"""API tokens: each acts for one account, and is shown once."""

import secrets
from datetime import timedelta

from carbonmeter.accounts.caller import ROLE_NAMES, Caller, digest, key_of
from carbonmeter.accounts.directory import AccountDirectory, within_reach
from carbonmeter.errors import BadField, NotFound
from carbonmeter.store import accounts as stored
from carbonmeter.store.account_rows import Role, Token
from carbonmeter.store.session import Session
from monitoring_plans.messages import msg

PREFIX = "cm_"
LONGEST_LABEL = 100
MOST_DAYS = 3660
MOST_TOKENS = 100
"""For each account."""


class IssuedToken(Token):
    token: str
    """Shown this once. Only its digest is kept."""


def issue_token(
    directory: AccountDirectory, user: str, label: str, role: Role | None, days: int | None
) -> IssuedToken:
    account, label = directory.account(user), label.strip()
    role = role or account.role
    if not (0 < len(label) <= LONGEST_LABEL and label.isprintable()):
        cure = msg("Say what it is for, in 1 to {most} characters.", most=LONGEST_LABEL)
        raise BadField("label", cure)
    if not Caller.of(account).has_role(role):
        own = ROLE_NAMES[account.role]
        raise BadField("role", msg("A token cannot do more than its account, a {role}.", role=own))
    if days is not None and not 1 <= days <= MOST_DAYS:
        cure = msg("Use 1 to {most} days, or leave it out for no end.", most=MOST_DAYS)
        raise BadField("days", cure)
    if sum(token.user == account.name for token in stored.tokens(directory.session)) >= MOST_TOKENS:
        cause = msg("An account has at most {most} tokens. Revoke one.", most=MOST_TOKENS)
        raise BadField("label", cause)
    secret, lasts = PREFIX + secrets.token_urlsafe(), timedelta(days) if days else None
    token_id = stored.add_token(directory.session, digest(secret), key_of(user), label, role, lasts)
    directory.note("token-added", user=account.name, token=str(token_id), label=label, role=role)
    return IssuedToken(**dict(_token(directory, token_id)), token=secret)


def revoke_token(directory: AccountDirectory, token_id: int) -> None:
    token = _token(directory, token_id)
    if directory.caller.by_token:
        directory.caller.require_role(token.role)
    stored.remove_token(directory.session, token.id)
    directory.note("token-revoked", user=token.user, token=str(token.id), label=token.label)


def tokens_in_reach(session: Session, caller: Caller) -> list[Token]:
    users = within_reach(session, caller)
    return [token for token in stored.tokens(session) if key_of(token.user) in users]


def _token(directory: AccountDirectory, token_id: int) -> Token:
    for token in tokens_in_reach(directory.session, directory.caller):
        if token.id == token_id:
            return token
    raise NotFound(msg("There is no token {id}.", id=token_id))
