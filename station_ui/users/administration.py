"""A user's own preferences, and the manager's list of users and tokens."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Form, Response

from design_core.messages import msg
from design_core.model import InputError
from inspector import accounts
from inspector.accounts import AccountChange, Language, NewAccount, Role, Token, Units
from inspector.accounts.models import name_key
from inspector.reports.settings import account_facts
from station_ui.shell import AnyRole, Facts, Manager, NotFound, RowId, Visit
from station_ui.shell.translation import Translator
from station_ui.users.api import Preferences, change_preferences
from station_ui.users.sign_in import Typed, require_same

pages = APIRouter()

ChosenRole = Annotated[Role, Form()]
OtherRoles = Annotated[list[Role] | None, Form()]
ChosenLanguage = Annotated[Language, Form()]
ChosenUnits = Annotated[Units, Form()]


@pages.get("/preferences")
def preferences_page(visit: AnyRole) -> Response:
    return visit.render("users/preferences.html", facts=account_facts(visit.account, visit))


@pages.post("/preferences")
def save_preferences(visit: AnyRole, language: ChosenLanguage, units: ChosenUnits) -> Response:
    with visit.unchanged(lambda: account_facts(visit.account, visit)):
        change_preferences(visit, Preferences(language=language, units=units))
    return visit.redirect("/preferences", Translator(language)("Saved."))


@pages.post("/preferences/secret")
def save_own_secret(visit: AnyRole, current: Typed = "", secret: Typed = "", again: Typed = "") -> Response:
    require_same(secret, again)
    try:
        change_preferences(visit, Preferences(secret=secret, current_secret=current))
    except accounts.SignInError as wrong:  # the session itself is good
        raise InputError(str(wrong)) from None
    return visit.redirect("/preferences", visit.t("Saved."))


@pages.get("/users")
def users_page(visit: Manager) -> Response:
    tokens = [token for token in accounts.list_tokens(visit.plant.database) if token.active]
    return visit.render(
        "users/list.html",
        people=accounts.list_accounts(visit.plant.database),
        machines=tokens,
        token_facts=partial(_token_facts, visit),
        is_first_day=not visit.plant.inspections(limit=1),
    )


@pages.post("/users")
def add_user(
    visit: Manager,
    role: ChosenRole,
    roles: OtherRoles = None,
    name: Typed = "",
    secret: Typed = "",
    badge: Typed = "",
    language: ChosenLanguage = "en",
    units: ChosenUnits = "mm",
) -> Response:
    new = NewAccount(
        name=name, role=role, roles=roles or [], secret=secret, badge=badge, language=language, units=units
    )
    account = accounts.add_account(visit.plant.database, new, visit.author)
    return visit.redirect("/users", visit.t("{name} can now sign in.", name=account.name))


@pages.get("/users/{user_id}")
def user_page(visit: Manager, user_id: RowId) -> Response:
    user = accounts.find_account(visit.plant.database, user_id)
    issued = [
        token for token in accounts.list_tokens(visit.plant.database) if token.active and token.issued_by == user.name
    ]
    return visit.render("users/user.html", user=user, facts=account_facts(user, visit), issued=issued)


@pages.post("/users/{user_id}")
def change_user(
    visit: Manager,
    user_id: RowId,
    role: ChosenRole,
    language: ChosenLanguage,
    units: ChosenUnits,
    roles: OtherRoles = None,
    active: Annotated[bool, Form()] = False,
    no_badge: Annotated[bool, Form()] = False,
    secret: Typed = "",
    badge: Typed = "",
) -> Response:
    database, new_badge = visit.plant.database, badge or ("" if no_badge else None)
    change = AccountChange(
        role=role,
        roles=roles or [],
        active=active,
        secret=secret or None,
        badge=new_badge,
        language=language,
        units=units,
    )
    with visit.unchanged(lambda: account_facts(accounts.find_account(database, user_id), visit)):
        accounts.change_account(database, user_id, change, visit.author)
    return visit.redirect("/users", visit.t("Saved."))


@pages.post("/tokens")
def issue_token(visit: Manager, role: ChosenRole, name: Typed = "") -> Response:
    with visit.unchanged(dict):
        tokens = accounts.list_tokens(visit.plant.database)
        if any(token.active and name_key(token.name) == name_key(name) for token in tokens):
            raise InputError(msg("{name} has a token already. To replace it, revoke it first.", name=name.strip()))
        machine, token = accounts.issue_token(visit.plant.database, name, role, visit.author)
    return visit.redirect("/users", new_machine=machine, new_token=token)


@pages.post("/tokens/{token_id}/revoke")
def revoke_token(visit: Manager, token_id: RowId) -> Response:
    def facts() -> Facts:
        found = [token for token in accounts.list_tokens(visit.plant.database) if token.id == token_id]
        return _token_facts(visit, found[0]) if found else {}

    with visit.unchanged(facts):
        if not accounts.revoke_token(visit.plant.database, token_id, visit.author):
            raise NotFound
    return visit.redirect("/users", visit.t("The token no longer works."))


def _token_facts(visit: Visit, token: Token) -> Facts:
    return account_facts(token, visit) | {visit.t("Issued by"): token.issued_by}
