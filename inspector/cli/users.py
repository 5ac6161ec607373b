"""`truss-inspector users`: accounts from the machine itself, for a server with no browser or a forgotten password."""

import sys
from typing import Annotated

import typer

from inspector.accounts.models import AccountChange, NewAccount, Role
from inspector.accounts.people import add_account, change_account, find_account, list_accounts
from inspector.cli.terminal import AsJson, out, print_json, table
from inspector.plant import Plant


def add(name: str, role: Annotated[Role, typer.Option(help="What the user may do.")]) -> None:
    """Add a user. Asks for the PIN or password, or reads one line of standard input."""
    secret = _ask_secret(role)
    with Plant.from_environment() as plant:
        account = add_account(plant.database, NewAccount(name=name, role=role, secret=secret))
    out.print(f"Added {account.name} as {account.role}.")


def list_users(as_json: AsJson = False) -> None:
    """List the users."""
    with Plant.from_environment() as plant:
        accounts = list_accounts(plant.database)
    rows = table("Name", "Role", "State")
    for account in accounts:
        rows.add_row(account.name, ", ".join(account.roles), "active" if account.active else "switched off")
        if as_json:
            print_json(account)
    if not as_json:
        out.print(rows)


def reset(name: str) -> None:
    """Give a user a new PIN or password, switch the account on, and end its sessions."""
    with Plant.from_environment() as plant:
        account = find_account(plant.database, name)
        change_account(plant.database, account.id, AccountChange(secret=_ask_secret(account.role), active=True))
    out.print(f"{account.name} can sign in again.")


def _ask_secret(role: Role) -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline(200).rstrip("\r\n")
    return str(typer.prompt("PIN" if role == "inspector" else "Password", hide_input=True, confirmation_prompt=True))
